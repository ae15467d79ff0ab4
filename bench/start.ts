/**
 * A whole program that reads one row from PostgreSQL, beside the same with Kysely on `pg`, and the
 * modules of ours that it loads.
 *
 * @module
 */

import { connect } from "../connect.ts";
import { equal, ok } from "../tests/support/assert.ts";
import { startPostgres } from "../tests/support/servers/mod.ts";
import { run } from "../tests/support/servers/process.ts";
import { fillBooks } from "./books.ts";
import { compare } from "./measure.ts";
import { pathOf, scratchFolder } from "./processes.ts";

const ROOT = new URL("..", import.meta.url).href;
/** `catalog/wiring.ts` holds a few hooks and imports nothing. */
const UNWANTED = /^(catalog\/(?!wiring)|data_model\/|server_op\/)|xml|sqlite|mysql/;

await using folder = await scratchFolder();
await using server = await startPostgres();
await using db = await connect(server.url);
await fillBooks(db);

// Each has a lock file, as a project would, so that neither resolves versions as it starts.
const program = (
  name: string,
) => [
  Deno.execPath(),
  "run",
  "--allow-all",
  `--lock=${folder.path}/${name}.lock`,
  pathOf(`programs/${name}.ts`),
  server.url,
];
await compare("PostgreSQL, a whole program that reads one row", {
  "gda": async () => JSON.parse(await run(program("first_row"))),
  "Kysely on pg": async () => JSON.parse(await run(program("first_row_kysely"))),
}, { count: 1, warmUp: 2, rounds: 21, targets: { "Kysely on pg": 1 } });

// Coverage is written for every module that ran.
const coverage = `${folder.path}/coverage`;
await run(program("first_row"), { env: { DENO_COVERAGE_DIR: coverage } });
const loaded = [...Deno.readDirSync(coverage)]
  .map(({ name }): string => JSON.parse(Deno.readTextFileSync(`${coverage}/${name}`)).url)
  .filter((url) => url.startsWith(ROOT)).map((url) => url.slice(ROOT.length));
ok(loaded.includes("providers/postgres/session.ts"), "The loaded modules were not recorded");
equal(loaded.filter((path) => UNWANTED.test(path)), []);
console.log(
  `  It loads ${loaded.length - 1} of our modules: none for catalogs, XML or other engines`,
);
