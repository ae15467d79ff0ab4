// The main job: declare a schema, make a database match it, query it, and evolve it.
// It runs on SQLite in memory, or on the empty database whose URL is the first argument.

import { connect, DbCatalog, sql } from "@gda/gda";

await using db = await connect(Deno.args[0] ?? "sqlite::memory:");

const first = await DbCatalog.fromFile(new URL("bookshop.xml", import.meta.url));
const created = await first.migrate(db);
console.log(`Applied bookshop.xml in ${created.steps.length} steps.\n`);

await db.transaction(async (tx) => {
  await tx.execute(sql`INSERT INTO author (name) VALUES (${"Jane Austen"}), (${"Mary Shelley"})`);
  await tx.insertMany("book", [
    { author_id: 1, name: "Emma", price: "7.50", published: new Temporal.PlainDate(1815, 12, 23) },
    { author_id: 1, name: "Mansfield Park", price: "9.25", published: null },
    {
      author_id: 2,
      name: "Frankenstein",
      price: "6.00",
      published: new Temporal.PlainDate(1818, 1, 1),
    },
  ]);
});

const { rows } = await db.query(
  `SELECT book.name, book.price FROM book JOIN author ON author.id = book.author_id
   WHERE author.name = :author ORDER BY book.id`,
  { author: "Jane Austen" },
);
console.table(rows);

const second = await DbCatalog.fromFile(new URL("bookshop_v2.xml", import.meta.url));
const plan = await second.plan(db);
console.log(`\nThe plan for bookshop_v2.xml:\n\n${plan.toText()}\n`);
await plan.apply();

console.log("The rows, after it:");
console.table((await db.query("SELECT * FROM book ORDER BY id", [], { dates: "text" })).rows);
