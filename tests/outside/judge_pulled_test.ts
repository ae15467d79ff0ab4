import { equal } from "../support/assert.ts";
import { FAULTS, judge, SCHEMAS } from "./judge.ts";

Deno.test("the judge passes every reported fault and real schema, from pulled catalogs", async () => {
  const total = JSON.parse(await Deno.readTextFile(FAULTS)).length + SCHEMAS.length;
  equal(await judge(FAULTS, ...SCHEMAS), [`${total} of ${total} cases hold`]);
});
