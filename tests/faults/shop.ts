/** A schema in two versions, with rows, for the tests that disturb a migration. */

import { isDeepStrictEqual } from "node:util";
import { connect, DbCatalog, defineCatalog } from "../../mod.ts";
import { equal } from "../support/assert.ts";
import type { Site } from "./support.ts";

export const before = defineCatalog({
  tables: {
    author: { columns: { id: { type: "integer", primaryKey: true }, name: { type: "text" } } },
    book: {
      columns: {
        id: { type: "integer", primaryKey: true },
        author_id: { type: "integer", references: "author" },
        title: { type: "varchar(80)" },
        price: { type: "decimal(10,2)" },
        stock: { type: "integer" },
      },
    },
    sale: {
      columns: { id: { type: "integer", primaryKey: true }, book_id: { type: "integer" } },
    },
  },
  views: { titles: { definition: "SELECT id, title FROM book" } },
});

/** The price is converted to cents, which would show if it were done twice. */
export const after = defineCatalog({
  tables: {
    writer: {
      renamedFrom: "author",
      columns: { id: { type: "integer", primaryKey: true }, name: { type: "text" } },
    },
    book: {
      columns: {
        id: { type: "integer", primaryKey: true },
        author_id: { type: "integer", references: "writer" },
        heading: { type: "varchar(200)", renamedFrom: "title" },
        price: { type: "bigint", using: "price * 100" },
        stock: { type: "integer", notNull: true, fill: "0" },
        code: { type: "integer", notNull: true, fill: "id + 7" },
      },
      indexes: [{ name: "book_heading", columns: ["heading"], unique: true }],
    },
    sale: {
      columns: {
        id: { type: "integer", primaryKey: true },
        book_id: { type: "integer", references: "book" },
      },
      constraints: [{ kind: "check", name: "sale_id", expression: "id >= 0" }],
    },
    shelf: { columns: { id: { type: "integer", primaryKey: true } } },
  },
  views: { titles: { definition: "SELECT id, heading FROM book" } },
});

export const times = <T>(count: number, make: (id: number) => T): T[] =>
  Array.from({ length: count }, (_, id) => make(id));

/** The rows of each table in the two versions. */
export function rowsOf(count: number) {
  const authors = times(50, (id) => ({ id, name: `Author ${id}` }));
  const sale = times(count, (id) => ({ id, book_id: id * 7 % count }));
  const common = (id: number) => ({ id, author_id: id % 50 });
  const stock = (id: number) => id % 3 ? id : null;
  return {
    before: {
      author: authors,
      book: times(count, (id) => ({
        ...common(id),
        title: `Book ${id}`,
        price: `${id}.25`,
        stock: stock(id),
      })),
      sale,
    },
    after: {
      writer: authors,
      book: times(count, (id) => ({
        ...common(id),
        heading: `Book ${id}`,
        price: id * 100 + 25,
        stock: stock(id) ?? 0,
        code: id + 7,
      })),
      sale,
      shelf: [],
    },
  };
}

/** Makes a database of the first version. */
export async function shop(site: Site, rows: Record<string, object[]>): Promise<string> {
  const url = await site.database();
  await using db = await connect(url);
  await before.migrate(db);
  for (const [table, list] of Object.entries(rows)) await db.insertMany(table, list);
  return url;
}

/** The rows of every table. */
export async function contents(url: string): Promise<Record<string, object[]>> {
  await using db = await connect(url);
  const all: Record<string, object[]> = {};
  for (const { name } of (await DbCatalog.fromConnection(db)).tables) {
    all[name] = (await db.query(`SELECT * FROM ${name} ORDER BY 1`)).rows;
  }
  return all;
}

/** The SQL that would make a database match a catalog. */
export async function stepsTo(catalog: Pick<DbCatalog, "plan">, url: string): Promise<string[]> {
  await using db = await connect(url);
  return (await catalog.plan(db)).steps.map((step) => step.sql);
}

/** Checks every row, and shows only the first that differs. */
export async function holds(url: string, expected: Record<string, object[]>): Promise<void> {
  const found = await contents(url);
  equal(Object.keys(found).sort(), Object.keys(expected).sort());
  for (const [table, rows] of Object.entries(expected)) {
    equal([table, found[table].length], [table, rows.length]);
    const at = rows.findIndex((row, at) => !isDeepStrictEqual(found[table][at], row));
    equal(found[table][at], rows[at]);
  }
}
