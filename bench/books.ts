/**
 * The table that the query benchmarks read.
 *
 * @module
 */

import type { Connection } from "../mod.ts";

/** How many rows it has. */
export const BOOKS = 100_000;

/** A key for each call, spread over the table. */
export function keyOf(call: number): number {
  return call * 7919 % BOOKS + 1;
}

/** Rows for the table, with a moment in each if asked. */
export function* books(count: number, hasMoment: boolean): Generator<Record<string, unknown>> {
  for (let id = 1; id <= count; id++) {
    const book = { id, title: `The title of book ${id}`, author: id % 5000, price: id % 9000 / 8 };
    yield hasMoment ? { ...book, added: new Date(1_600_000_000_000 + id * 61_001) } : book;
  }
}

/** The statement that makes the table, with a column `added` if its type is given. */
export function createBooks(moment?: string): string {
  return `CREATE TABLE book (id INTEGER PRIMARY KEY, title VARCHAR(80) NOT NULL,
    author INTEGER NOT NULL, price DOUBLE PRECISION${moment ? `, added ${moment}` : ""})`;
}

/** Makes and fills the table. */
export async function fillBooks(db: Connection, moment?: string): Promise<void> {
  await db.execute(createBooks(moment));
  await db.insertMany("book", books(BOOKS, moment !== undefined));
}
