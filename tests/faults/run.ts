/**
 * `deno task test:faults [PATH…] [FLAG…]`: runs the slow tests of faults, one at a time. Each
 * starts the servers that it needs. Flags go to `deno test`.
 *
 * @module
 */

import { existsSync } from "node:fs";
import { ensureBinaries } from "../support/servers/binaries.ts";
import { ROOT } from "./support.ts";

await ensureBinaries("postgres");
await ensureBinaries("mysql");
const hasPaths = Deno.args.some((arg) => arg.includes("/") && existsSync(ROOT + arg));
const { code } = await new Deno.Command(Deno.execPath(), {
  args: ["test", "--allow-all", "--no-check", ...hasPaths ? [] : ["tests/faults"], ...Deno.args],
  cwd: ROOT,
}).spawn().status;
Deno.exit(code);
