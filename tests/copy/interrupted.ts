// Copies FROM to TO, and kills itself at the first statement on the target that matches PATTERN.
import { connect, copyDatabase } from "../../mod.ts";

const [from, to, pattern] = Deno.args;
const target = await connect(to);
target.on("query", ({ sql }) => {
  if (new RegExp(pattern).test(sql)) Deno.kill(Deno.pid, "SIGKILL");
});
await copyDatabase(await connect(from), target);
Deno.exit(0);
