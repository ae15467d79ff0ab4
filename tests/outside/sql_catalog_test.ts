import { checkValidity, connect, DbCatalog } from "../../mod.ts";
import { equal, ok, throwsWith } from "../support/assert.ts";
import { engines } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

const read = (text, dialect, options) =>
  DbCatalog.fromText(text, { format: "sql", dialect, ...options }).model;
const SCHEMAS = [...Deno.readDirSync(corpusPath("schemas"))].map(({ name }) => name).sort();
const HAS_DO_BLOCK = "temporal-visibility.postgres.sql";

Deno.test("both sides of every migration case read as a catalog", () => {
  let count = 0;
  for (const file of ["reported_faults", "sqldef"]) {
    for (const each of JSON.parse(Deno.readTextFileSync(corpusPath(`migrations/${file}.json`)))) {
      for (const text of [each.before, each.after]) {
        const { tables } = read(text, each.engine === "mysql" ? "mariadb" : each.engine);
        ok(tables.length > 0 || !/^CREATE TABLE/im.test(text) || /DROP TABLE/i.test(text), each.id);
        count++;
      }
    }
  }
  ok(count > 1000);
});

Deno.test("a schema with a DO block is refused by its line", () => {
  const text = Deno.readTextFileSync(corpusPath(`schemas/${HAS_DO_BLOCK}`));
  throwsWith("invalid_catalog", () => read(text, "postgres"), /^line 1, column 1: .* DO block/);
});

async function run(command, args, input) {
  const child = new Deno.Command(command, {
    args,
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const [{ success, stdout, stderr }] = await Promise.all([
    child.output(),
    new Blob([input ?? ""]).stream().pipeTo(child.stdin),
  ]);
  ok(success, `${command}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** Loads a script, and gives the dumps that the engine's own tools make of it. */
const DUMPERS = {
  async sqlite(url, script) {
    const file = url.slice("sqlite:".length);
    await run("sqlite3", ["-bail", file], script);
    return [await run("sqlite3", [file, ".schema"]), await run("sqlite3", [file, ".dump"])];
  },
  async postgres(url, script) {
    await using db = await connect(url);
    await db.executeScript(script);
    return [await run("pg_dump", [url]), await run("pg_dump", ["--schema-only", "--clean", url])];
  },
  async mysql(url, script) {
    await using db = await connect(url);
    await db.executeScript(script);
    const { hostname, port, username, pathname } = new URL(url);
    const args = [
      "--no-defaults",
      "-h",
      hostname,
      "-P",
      port,
      "-u",
      username,
      "--routines",
      "--events",
    ];
    const name = pathname.slice(1);
    return [
      await run("mariadb-dump", [...args, name]),
      await run("mariadb-dump", [...args, "--databases", name]),
    ];
  },
};

/** What a script and its dump must agree on, however the engine respells the SQL in them. */
function outline({ tables, views, objects = [], types = [] }) {
  const sorted = (list) => list.map((each) => JSON.stringify(each)).sort();
  const columns = ({ parts }) => parts.map(({ column, descending }) => [column, descending]);
  return {
    tables: sorted(tables.map((table) => [
      table.schema,
      table.name,
      table.partitionOf,
      table.inherits,
      table.columns.filter(({ inherited }) => !inherited).map((
        { name, type, notNull },
      ) => [name, type.kind, notNull]),
      sorted(
        table.constraints.map((
          each,
        ) => [each.kind, each.parts ? columns(each) : each.columns, each.table])
          .filter(([kind]) => kind !== "unique"),
      ),
    ])),
    indexes: tables.flatMap((table) =>
      table.indexes.filter((each) => each.name && !each.unique)
        .map((each) => JSON.stringify([table.name, each.name, columns(each)]))
    ),
    others: sorted(
      [...views, ...objects, ...types].map((
        { kind, schema, name, table },
      ) => [kind, schema, name, table]),
    ),
  };
}

for (const name of SCHEMAS) {
  const family = name.split(".").at(-2);
  // Debian's tools are for the first server of each family.
  const engine = engines.find((each) => each.family === family);
  Deno.test(`${name} and its dumps read as the same catalog`, async () => {
    const script = await Deno.readTextFile(corpusPath(`schemas/${name}`));
    const dialect = family === "mysql" ? "mariadb" : family;
    const { indexes, ...wanted } = outline(
      read(script, dialect, { skipUnreadable: name === HAS_DO_BLOCK }),
    );
    ok(wanted.tables.length > 0);
    await using scratch = await engine.scratch();
    for (const dump of await DUMPERS[family](scratch.url, script)) {
      const { indexes: dumped, ...found } = outline(read(dump, dialect));
      equal(found, wanted);
      // A dump also names the indexes that the script left to the engine.
      equal(indexes.filter((each) => !dumped.includes(each)), []);
    }
  });
}

Deno.test("every view of the real schemas fits its own catalog", async () => {
  let count = 0;
  for (const name of SCHEMAS) {
    const dialect = name.split(".").at(-2).replace("mysql", "mariadb");
    const model = read(await Deno.readTextFile(corpusPath(`schemas/${name}`)), dialect, {
      skipUnreadable: true,
    });
    for (const view of model.views) {
      ok((await checkValidity(view.definition, model)).columns.length > 0, view.name);
      count++;
    }
  }
  ok(count >= 27);
});
