/**
 * The schema that the plans are timed on.
 *
 * @module
 */

/**
 * Tables of eight columns, each with a key, a unique key, a foreign key, a check and an index. No two
 * checks are the same, and PostgreSQL respells each.
 */
export function createTables(count: number): string {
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
      CONSTRAINT t${at}_code UNIQUE (code),
      CONSTRAINT t${at}_parent FOREIGN KEY (parent_id) REFERENCES t${at >> 1} (id),
      CONSTRAINT t${at}_quantity CHECK (quantity BETWEEN 0 AND ${1000 + at})
    );
    CREATE INDEX t${at}_by_parent ON t${at} (parent_id, name);`).join("\n");
}
