/**
 * `deno task bench [NAME…]`: runs the benchmarks, each in a process of its own with servers of its
 * own. It fails if a peer's data differ from ours. A missed target is printed, and is no failure.
 *
 * @module
 */

import { cpus, loadavg } from "node:os";
import { ensureBinaries } from "../tests/support/servers/binaries.ts";
import { script } from "./processes.ts";

const ALL = "statements sqlite postgres mysql insert start stream plan copy".split(" ");

const unknown = Deno.args.find((name) => !ALL.includes(name));
if (unknown !== undefined) {
  console.error(`Cannot find the benchmark "${unknown}": there are ${ALL.join(", ")}`);
  Deno.exit(1);
}
const names = Deno.args.length > 0 ? Deno.args : ALL;
if (names.some((name) => name !== "statements" && name !== "sqlite")) {
  await ensureBinaries("postgres");
  await ensureBinaries("mysql");
}

console.log(`Deno ${Deno.version.deno} on ${cpus().length} cores of ${cpus()[0].model}`);
console.log("A ratio is our figure over the other's, so lower is better.");
for (const name of names) {
  console.log(`\n== ${name} (load ${loadavg()[0].toFixed(1)})`);
  const [program, ...args] = script(`${name}.ts`);
  const { success } = await new Deno.Command(program, { args, env: { DENO_NO_UPDATE_CHECK: "1" } })
    .spawn().status;
  if (!success) Deno.exitCode = 1;
}
