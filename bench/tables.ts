/**
 * The schema that the plans are timed on.
 *
 * @module
 */

import { DatabaseSync } from "node:sqlite";
import { equal } from "../tests/support/assert.ts";

/**
 * Tables of eight columns, each with a key, a foreign key, a check and two indexes. No two
 * checks are the same, and PostgreSQL respells each.
 */
export function createTables(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `
    CREATE TABLE t${at} (
      id INTEGER NOT NULL PRIMARY KEY,
      parent_id INTEGER,
      code VARCHAR(20) NOT NULL,
      name VARCHAR(100) NOT NULL DEFAULT '',
      quantity INTEGER NOT NULL DEFAULT 0,
      price DECIMAL(10,2),
      note TEXT,
      added DATE,
      CONSTRAINT t${at}_parent FOREIGN KEY (parent_id) REFERENCES t${at >> 1} (id),
      CONSTRAINT t${at}_quantity CHECK (quantity BETWEEN 0 AND ${1000 + at})
    );
    CREATE UNIQUE INDEX t${at}_code ON t${at} (code);
    CREATE INDEX t${at}_by_parent ON t${at} (parent_id, name);`);
}

/**
 * Makes an SQLite file. SQLite scans its whole schema for each CREATE, which for 10,000 tables takes
 * minutes, so the finished tables' entries are kept aside until the end.
 */
export function createSqlite(file: string, tables: readonly string[]): void {
  using db = new DatabaseSync(file, { defensive: false } as object);
  const entries: (string | number | null)[][] = [];
  db.exec("PRAGMA synchronous = OFF");
  for (let at = 0; at < tables.length; at += 100) {
    db.exec(`BEGIN; ${tables.slice(at, at + 100).join("")} COMMIT`);
    entries.push(...db.prepare("SELECT * FROM sqlite_schema").all().map(Object.values));
    db.exec(
      "PRAGMA writable_schema = ON; DELETE FROM sqlite_schema; PRAGMA writable_schema = RESET",
    );
  }
  db.exec("PRAGMA writable_schema = ON; BEGIN");
  const insert = db.prepare("INSERT INTO sqlite_schema VALUES (?, ?, ?, ?, ?)");
  for (const entry of entries) insert.run(...entry);
  db.exec("COMMIT; PRAGMA writable_schema = RESET");
  equal(Object.values(db.prepare("PRAGMA quick_check").get()!), ["ok"]);
}
