import { equal, match } from "../support/assert.ts";
import { FAULTS, judge, SCHEMAS } from "./judge.ts";

Deno.test("the judge passes them from their SQL, but for a DO block, which is refused", async () => {
  const total = JSON.parse(await Deno.readTextFile(FAULTS)).length + SCHEMAS.length;
  const [refusal, ...rest] = await judge("--from-sql", FAULTS, ...SCHEMAS);
  equal(rest, [`${total - 1} of ${total} cases hold`], refusal);
  match(refusal, /postgres\/temporal-visibility: .*:1:1: the effect of a DO block/);
});
