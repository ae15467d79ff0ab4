import type { Dialect } from "../dialects/types.ts";

const S = "sqlite";
const P = "postgres";
const Y = "mysql";
const A = "mariadb";

/**
 * The DDL that not every engine has, in the words that an error uses, by the engines that have it
 * in their newest release.
 */
const ABILITIES = [
  [[S], [
    "AUTOINCREMENT",
    "ON CONFLICT",
    "STRICT",
    "WITHOUT ROWID",
    "a virtual table",
    "a temporary trigger",
    "an ordered key on a column",
  ]],
  [[P], [
    "ALTER of this object",
    "COMMENT ON",
    "COMPRESSION",
    "CONCURRENTLY",
    "INCLUDE",
    "INHERITS",
    "NO INHERIT",
    "NOT VALID",
    "NULLS FIRST or LAST",
    "NULLS NOT DISTINCT",
    "ON COMMIT",
    "ONLY",
    "PARTITION OF",
    "RECURSIVE",
    "TABLESPACE",
    "UNLOGGED",
    "USING INDEX",
    "WITH (FORCE)",
    "WITH DATA",
    "a NOT NULL constraint",
    "a collation object",
    "a constraint trigger",
    "a domain",
    "a materialized view",
    "a policy",
    "a role's attribute",
    "a routine's planner attribute",
    "a routine body in a string",
    "a rule",
    "a schema's owner",
    "a sequence's owner",
    "a set-returning function",
    "a statement trigger",
    "a table access method",
    "a temporal foreign key",
    "a trigger function",
    "a type",
    "a typed table",
    "a variadic argument",
    "an aggregate",
    "an exclusion constraint",
    "an extension",
    "an identity column",
    "an operator class",
    "an unnamed index",
    "options on LIKE",
    "SET NULL on some columns",
    "storage parameters",
    "this ALTER action",
    "this type of object",
    "dropping with CASCADE",
  ]],
  [[Y], ["an invisible index", "SRID", "ALTER COLUMN SET INVISIBLE"]],
  [[A], [
    "ALTER IGNORE",
    "ALTER ONLINE",
    "OR REPLACE",
    "PERIOD FOR",
    "a database's comment",
    "a vector index",
    "an aggregate function",
    "an ignored index",
    "system versioning",
    "RENAME TABLE IF EXISTS",
    "IF NOT EXISTS on a constraint",
  ]],
  [[Y, A], [
    "ALTER VIEW AS",
    "AUTO_INCREMENT",
    "CHARACTER SET",
    "DEFINER",
    "DROP TEMPORARY",
    "FOLLOWS or PRECEDES",
    "IGNORE or REPLACE",
    "MODIFY COLUMN",
    "ON UPDATE on a column",
    "RENAME TABLE",
    "a column's position",
    "a fulltext or spatial index",
    "a prefix index",
    "a routine's characteristic",
    "a view's algorithm or security",
    "an account's host or plugin",
    "an event",
    "an index inside a table",
    "an inline comment",
    "an invisible column",
    "partitions inside a table",
    "table options",
    "this ALTER TABLE action",
    "IF NOT EXISTS on a database, user or routine",
  ]],
  [[S, P], [
    "DEFERRABLE",
    "INSTEAD OF",
    "UPDATE OF",
    "WHEN on a trigger",
    "a collation in a key",
    "a column without a type",
    "a named NOT NULL",
    "a partial index",
    "a temporary view",
  ]],
  [[P, Y], ["ENFORCED"]],
  [[P, A], [
    "ALTER IF EXISTS",
    "IF EXISTS in ALTER TABLE",
    "OR REPLACE on a trigger or routine",
    "WITHOUT OVERLAPS",
    "a sequence",
    "a trigger on several events",
    "an argument's default",
  ]],
  [[S, A], ["CREATE VIEW IF NOT EXISTS"]],
  [[S, P, Y], ["an index on an expression"]],
  [[S, P, A], ["CREATE INDEX IF NOT EXISTS", "DROP INDEX IF EXISTS"]],
  [[S, Y, A], ["CREATE TRIGGER IF NOT EXISTS", "a trigger body"]],
  [[P, Y, A], [
    "ALTER COLUMN",
    "LIKE",
    "OR REPLACE on a view",
    "PARTITION BY",
    "STORAGE",
    "WITH CHECK OPTION",
    "a database",
    "a foreign key to another schema",
    "a routine",
    "a schema",
    "a table's comment",
    "a user",
    "adding or dropping a constraint",
    "an index method",
    "columns with AS",
    "renaming an index",
    "several changes in one statement",
  ]],
] as const;

/** The places where engines write one thing in different words. */
const SPELLINGS = [
  [[S], [
    "schema on index name",
    "columns before constraints",
    "any word as default",
    "any expression as key",
    "trigger body is a block",
  ]],
  [[P], [
    "any expression as default",
    "LIKE among columns",
    "method before key",
    "trigger belongs to table",
    "operator classes in keys",
    "INITIALLY alone",
    "overloaded routines",
  ]],
  [[S, P], ["any constraint on a column"]],
  [[Y], ["DROP CHECK", "named check on a column", "plugin BY password"]],
  [[A], ["NOCYCLE"]],
  [[Y, A], [
    "index belongs to table",
    "DROP FOREIGN KEY",
    "CURRENT_TIMESTAMP function",
    "schema is database",
    "accounts",
    "RENAME moves",
    "routine body after characteristics",
    "every column has a type",
    "last NULL wins",
    "query without AS",
    "PARTITION is reserved",
    "ALTER VIEW redefines",
  ]],
] as const;

/** DDL that an engine has or lacks. */
export type Ability = (typeof ABILITIES)[number][1][number];
/** A way of writing DDL that an engine follows or does not. */
export type Spelling = (typeof SPELLINGS)[number][1][number];

const byEngine = new Map<string, Set<string>>();
for (const [engines, features] of [...ABILITIES, ...SPELLINGS]) {
  for (const engine of engines) {
    byEngine.set(engine, new Set([...byEngine.get(engine) ?? [], ...features]));
  }
}

// SQL that belongs to no engine can say anything, in the standard's words.
const anyEngine: ReadonlySet<string> = new Set<Ability | Spelling>([
  ...ABILITIES.flatMap(([, features]): readonly Ability[] => features),
  "any constraint on a column",
  "any expression as default",
  "INITIALLY alone",
  "operator classes in keys",
  "overloaded routines",
  "LIKE among columns",
  "method before key",
  "trigger belongs to table",
]);

/** What a dialect's DDL has. A dialect from outside the package takes after its family. */
export function featuresOf(dialect: Dialect): ReadonlySet<string> {
  return byEngine.get(dialect.name) ?? byEngine.get(dialect.family) ?? anyEngine;
}
