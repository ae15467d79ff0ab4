import { DataArray, DataProxy } from "../../data_model/mod.ts";
import { equal, rejectsWith, throwsWith } from "../support/assert.ts";

function setUp() {
  const source = new DataArray(
    [{ name: "name", kind: "text" }, { name: "price", kind: "decimal" }],
    [["a", "10"], ["b", "9.5"], ["c", null], ["D", "100"]],
  );
  const proxy = new DataProxy(source);
  return { source, proxy, names: () => [...proxy].map(({ name }) => name).join("") };
}

Deno.test("a proxy lists its changes, and cancels them by row or whole", () => {
  const { source, proxy, names } = setUp();
  proxy.setValue(0, "name", "x");
  proxy.setValue(2, "name", "y");
  proxy.setValue(2, "name", "c");
  proxy.remove(1);
  proxy.append({ name: "n" });
  equal([names(), source.getValue(0, 0), source.rowCount], ["xcDn", "a", 4]);
  equal(
    proxy.changes.map((
      { type, before, after, columns },
    ) => [type, before?.name, after?.name, columns]),
    [
      ["update", "a", "x", ["name"]],
      ["delete", "b", undefined, []],
      ["insert", undefined, "n", ["name"]],
    ],
  );
  proxy.cancel(proxy.changes[1]);
  proxy.cancel(0);
  equal(names(), "abcDn");
  proxy.cancelAll();
  equal([names(), proxy.changes], ["abcD", []]);
});

Deno.test("a proxy sorts, filters and pages, and an edit does not move its row", async () => {
  const { source, proxy, names } = setUp();
  proxy.sort({ column: "price", descending: true });
  equal(names(), "Dabc");
  proxy.sort({ column: "name", compare: new Intl.Collator("en").compare });
  equal(names(), "abcD");
  proxy.sort("price");
  proxy.filter(({ price }) => price !== null);
  proxy.page(1, 2);
  equal([names(), proxy.totalRows], ["D", 3]);
  proxy.setValue(0, "price", "1");
  equal(names(), "D");
  await proxy.apply();
  equal([names(), source.getValue(3, "price")], ["a", "1"]);
  throwsWith("invalid_argument", () => proxy.page(0, 0));
});

Deno.test("a validator holds back every change, and no edit slips in meanwhile", async () => {
  const { source, proxy } = setUp();
  const stop = proxy.addValidator(({ after }) =>
    Promise.resolve(after?.name === "" ? "no name" : true)
  );
  proxy.remove(3);
  proxy.setValue(1, "name", "");
  const applying = proxy.apply();
  throwsWith("invalid_argument", () => proxy.append(), "apply()");
  await rejectsWith("invalid_value", applying, "Cannot update row 1: no name");
  equal([source.rowCount, proxy.changes.length], [4, 2]);
  stop();
  await proxy.apply();
  equal([...source].map(({ name }) => name), ["a", "", "c"]);
});

Deno.test("an edit follows its row, and is a conflict once that row has changed", async () => {
  const { source, proxy, names } = setUp();
  proxy.setValue(2, "name", "x");
  proxy.setValue(3, "name", "y");
  source.remove(0);
  equal(names(), "bxy");
  source.setValue(2, "price", "5");
  await rejectsWith("conflict", proxy.apply());
  equal(proxy.changes.map(({ stale }) => stale), [false, true]);
  proxy.cancel(proxy.changes[1]);
  await proxy.apply();
  equal([...source].map(({ name }) => name), ["b", "x", "D"]);
});

Deno.test("a value that is edited in place and set again is a change", async () => {
  const source = new DataArray([{ name: "doc", kind: "json" }], [[{ tags: ["a"] }]]);
  const proxy = new DataProxy(source);
  const doc = proxy.getValue(0, "doc");
  doc.tags.push("b");
  proxy.setValue(0, "doc", doc);
  doc.tags.push("c");
  equal([proxy.changes.length, source.getRow(0)], [1, { doc: { tags: ["a"] } }]);
  await proxy.apply();
  equal(source.getRow(0), { doc: { tags: ["a", "b"] } });
});
