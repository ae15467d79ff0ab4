import * as fc from "fast-check";
import { connect, DbCatalog } from "../../mod.ts";
import { equal } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { catalogOf, histories, rowsOf, survivors } from "./random_schema.ts";

const RUNS = Number(Deno.env.get("GDA_PROPERTY_RUNS") ?? 12);

engineTest("random edits of random schemas keep surviving values, and settle", async (url) => {
  await using db = await connect(url);
  const property = fc.asyncProperty(histories, async ([before, after]) => {
    await new DbCatalog().migrate(db, { allowDestructive: true });
    await catalogOf(before).migrate(db);
    for (const table of before) await db.insertMany(table.name, rowsOf(table));
    const wanted = catalogOf(after);
    await wanted.migrate(db, { allowDestructive: true });
    equal((await wanted.plan(db)).steps.map(({ sql }) => sql), []);
    for (const { query, rows } of survivors(before, after, db.dialect.quoteIdentifier)) {
      const found = await db.query(query, undefined, { rows: "array" });
      equal(
        found.rows.map((row) => row.map((value) => value === null ? null : String(value))),
        rows,
        query,
      );
    }
  });
  await fc.assert(property, { seed: 20261225, numRuns: RUNS, endOnFailure: true });
});
