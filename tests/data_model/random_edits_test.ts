import * as fc from "fast-check";
import { connect, DataProxy, DataSelect, GdaError } from "../../mod.ts";
import { equal, ok } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

const TYPES = {
  sqlite: { bytes: "blob", stamp: "timestamp" },
  postgres: { bytes: "bytea", stamp: "timestamp" },
  mysql: { bytes: "blob", stamp: "datetime(6)" },
};

const orNull = (values) => fc.option(values, { freq: 4 });
const values = fc.record({
  id: fc.integer({ min: 1, max: 40 }),
  name: orNull(fc.string({ unit: "grapheme", maxLength: 5 })),
  big: orNull(fc.bigInt(2n ** 53n, 2n ** 62n)),
  price: orNull(fc.integer().map((cents) => (cents / 100).toFixed(2))),
  ratio: orNull(fc.integer().map((n) => n / 7)),
  flag: orNull(fc.boolean()),
  bytes: orNull(fc.uint8Array()),
  stamp: orNull(fc.nat(999).map((n) => new Temporal.PlainDateTime(2000, 1, 2, 3, 4, 5, n, n))),
  doc: orNull(fc.constantFrom("text", 1, [1, null], { a: { b: true } })),
}, { requiredKeys: [], noNullPrototype: true });
const edit = fc.record({
  type: fc.constantFrom("append", "append", "setRow", "setRow", "remove"),
  row: fc.nat(),
  values,
  id: fc.integer({ min: 1, max: 40 }),
});
const step = fc.record({ isBuffered: fc.boolean(), edits: fc.array(edit, { maxLength: 5 }) });

engineTest("random edits leave model and table equal, and as intended", async (url, { family }) => {
  await using db = await connect(url);
  await db.execute(`CREATE TABLE item (
    id int PRIMARY KEY, name text, big bigint, price decimal(12, 2), ratio double precision,
    flag boolean, bytes ${TYPES[family].bytes}, stamp ${TYPES[family].stamp}, doc json
  )`);
  const query = "SELECT * FROM item ORDER BY id";
  const model = await DataSelect.open(db, query);
  using proxy = new DataProxy(model);
  const blank = Object.fromEntries(model.columns.map(({ name }) => [name, null]));
  const sorted = (rows) => [...rows].sort((a, b) => a.id - b.id);
  let intended = [];
  const outcomes = new Set();

  async function make(target, rows, { type, row, values, id }) {
    const at = row % rows.length;
    if (type === "append" || rows.length === 0) {
      await target.append({ id, ...values });
      return [...rows, { ...blank, id, ...values }];
    }
    await target[type](at, values);
    return type === "remove" ? rows.toSpliced(at, 1) : rows.with(at, { ...rows[at], ...values });
  }

  for (const { isBuffered, edits } of await fc.sample(step, { seed: 11, numRuns: 60 })) {
    try {
      let rows = intended;
      for (const change of edits) {
        rows = await make(isBuffered ? proxy : model, rows, change);
        if (!isBuffered) intended = rows;
      }
      await proxy.apply();
      intended = rows;
      outcomes.add(`${isBuffered} done`);
    } catch (error) {
      if (!(error instanceof GdaError) || error.code !== "unique_violation") throw error;
      proxy.cancelAll();
      outcomes.add(`${isBuffered} refused`);
    }
    equal([...model], intended);
    equal([...proxy], intended);
    equal((await db.query(query)).rows, sorted(intended));
  }
  equal(outcomes.size, 4);
  ok(intended.length > 5);
});
