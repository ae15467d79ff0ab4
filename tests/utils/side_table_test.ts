import { sideTable } from "../../utils/side_table.ts";
import { equal } from "../support/assert.ts";

Deno.test("a side table's data is unseen, uncopied and its own", () => {
  const [table, other] = [sideTable<number>(), sideTable<number>()];
  for (const owner of [{ a: 1 }, [1], Object.freeze({ a: 1 })]) {
    const before = structuredClone(owner);
    table.set(owner, 1);
    table.set(owner, 2);
    equal([table.get(owner), other.get(owner), table.get({ ...owner })], [2, undefined, undefined]);
    equal(owner, before);
    equal(Reflect.ownKeys(owner), Reflect.ownKeys(before));
  }
});
