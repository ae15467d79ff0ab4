import { equal } from "../support/assert.ts";
import { shapes } from "./readers.ts";
import { sleep, spawn } from "./support.ts";

/** Quadratic work takes 100 times as long for ten times the input. */
const MAX_RATIO = 30;
/** Times under this many milliseconds are mostly the compiler's and the collector's. */
const NOISE = 15;
const PATIENCE = 120_000;

Deno.test("every reader is linear at ten times the size, in 512 MB", async () => {
  const faults: string[] = [];
  let [at, worst] = [0, 0];
  const fault = (what: string) => faults.push(`${JSON.stringify(shapes[at])}: ${what}`);
  while (at < shapes.length) {
    const flags = "--v8-flags=--max-old-space-size=512,--single-threaded";
    const child = spawn([flags, "tests/faults/readers.ts", `${at}`]);
    for (let seen = -1, since = 0; !child.hasEnded(); await sleep(100)) {
      if (child.output().length > seen) [seen, since] = [child.output().length, Date.now()];
      if (Date.now() - since > PATIENCE) child.kill();
    }
    const { code, killed, output } = await child.done;
    for (const line of output.split("\n").filter((line) => line.startsWith("[{"))) {
      const [small, large] = JSON.parse(line);
      const ratio = large.ms / Math.max(small.ms, NOISE);
      worst = Math.max(worst, ratio);
      if (ratio > MAX_RATIO || /^crash/.test(small.outcome) || /^crash/.test(large.outcome)) {
        fault(line);
      }
      at++;
    }
    if (code !== 0) {
      fault(killed ? "no answer" : output.replace(/^\[.*\n/gm, "").slice(0, 200)), at++;
    }
  }
  console.log(`${shapes.length} shapes; the worst ratio is ${worst.toFixed(1)}`);
  equal(faults, []);
});
