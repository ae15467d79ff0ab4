import { parseDdlText, renderDdl } from "../../statement/ddl/mod.ts";
import type { ColumnDefinition, DdlStatement } from "../../statement/ddl/nodes.ts";
import { type DialectName, getDialect } from "../../statement/dialects/mod.ts";
import { equal, throwsWith } from "../support/assert.ts";
import { reprint } from "./reprint.ts";

const raw = (sql: string) => ({ kind: "raw", sql } as const);
const move = (text: string, from: DialectName, to: DialectName) =>
  renderDdl(parseDdlText(text, from), to);
const table = (column: Partial<ColumnDefinition>): DdlStatement => ({
  kind: "create_table",
  name: { name: "t" },
  elements: [{ kind: "column", name: "c", type: raw("int"), ...column }],
});

Deno.test("CREATE TABLE has one column a line", () => {
  equal(
    move(
      'create table "Order" (id int not null, "user" text, primary key(id))',
      "postgres",
      "postgres",
    ),
    'CREATE TABLE "Order" (\n  id int NOT NULL,\n  "user" text,\n  PRIMARY KEY (id)\n)',
  );
});

Deno.test("a default has parentheses only where the engine needs them", () => {
  const cases = [
    ["-1", "-1", "-1", "-1"],
    ["(1 + 2)", "(1 + 2)", "(1 + 2)", "(1 + 2)"],
    ["(1) + (2)", "((1) + (2))", "(1) + (2)", "((1) + (2))"],
    ["now()", "(now())", "now()", "now()"],
    ["CURRENT_DATE", "CURRENT_DATE", "CURRENT_DATE", "(CURRENT_DATE)"],
    ["1 IS NULL", "(1 IS NULL)", "(1 IS NULL)", "(1 IS NULL)"],
    ["1 -- one", "1 -- one\n", "1 -- one\n", "1 -- one\n"],
  ];
  for (const [sql, ...expected] of cases) {
    for (const [i, dialect] of (["sqlite", "postgres", "mysql"] as const).entries()) {
      equal(
        renderDdl(table({ default: raw(sql) }), dialect),
        `CREATE TABLE t (\n  c int DEFAULT ${expected[i]}\n)`,
      );
    }
  }
});

Deno.test("what a dialect lacks is refused by name", () => {
  const cases: [string, DialectName, DialectName, string][] = [
    ["CREATE INDEX i ON t (a) WHERE a > 0", "postgres", "mysql", "a partial index"],
    ["CREATE INDEX i ON t ((a + 1))", "mysql", "mariadb", "an index on an expression"],
    ["CREATE INDEX i ON t USING gin (a)", "postgres", "mysql", "uses gin"],
    ["CREATE INDEX i ON t (a(3))", "mysql", "postgres", "a prefix index"],
    ["CREATE TABLE t (a int) STRICT", "sqlite", "postgres", "STRICT"],
    ["CREATE TABLE t (a int AUTO_INCREMENT)", "mysql", "sqlite", "not the primary key"],
    ["CREATE TABLE t (a int REFERENCES u DEFERRABLE)", "postgres", "mysql", "DEFERRABLE"],
    ["CREATE TABLE t (a int COMMENT 'x')", "mysql", "postgres", "an inline comment"],
    ["CREATE TABLE t (a int REFERENCES s.u)", "postgres", "sqlite", "another schema"],
    ["CREATE TABLE t (a point SRID 4326)", "mysql", "mariadb", "SRID"],
    ["CREATE SEQUENCE s", "mariadb", "mysql", "a sequence"],
    ["ALTER TABLE t ALTER a TYPE text", "postgres", "mysql", "SET TYPE"],
    ["ALTER TABLE t ADD a int, ADD b int", "postgres", "sqlite", "several changes"],
    ["DROP TABLE t CASCADE", "postgres", "sqlite", "CASCADE"],
    ["COMMENT ON COLUMN t.a IS 'x'", "postgres", "mysql", "COMMENT ON COLUMN"],
    ["CREATE ROLE r SUPERUSER", "postgres", "mysql", "attribute"],
  ];
  for (const [text, from, to, what] of cases) {
    throwsWith("unsupported", () => move(text, from, to), what);
  }
});

Deno.test("one meaning is spelt in each engine's words", () => {
  equal(move("DROP INDEX i ON t", "mysql", "postgres"), "DROP INDEX i");
  equal(move("CREATE INDEX i ON s.t (a)", "postgres", "sqlite"), "CREATE INDEX s.i ON t (a)");
  equal(move("ALTER TABLE s.t RENAME TO u", "postgres", "mysql"), "ALTER TABLE s.t RENAME TO s.u");
  equal(move("ALTER VIEW v RENAME TO w", "postgres", "mysql"), "RENAME TABLE v TO w");
  equal(move("ALTER TABLE t DROP CHECK c", "mysql", "mariadb"), "ALTER TABLE t DROP CONSTRAINT c");
  equal(
    move("ALTER TABLE t ADD a int CONSTRAINT u UNIQUE", "postgres", "mysql"),
    "ALTER TABLE t ADD COLUMN a int, ADD CONSTRAINT u UNIQUE (a)",
  );
});

Deno.test("users and databases print as they parse", () => {
  for (
    const [dialect, text] of [
      [
        "postgres",
        "CREATE ROLE r ENCRYPTED PASSWORD 'a''b' CONNECTION LIMIT -1 NOINHERIT LOGIN IN ROLE g",
      ],
      ["postgres", "ALTER ROLE r SET search_path TO a, 'b'"],
      ["postgres", "CREATE DATABASE d OWNER=me ENCODING='UTF8' CONNECTION LIMIT=3"],
      ["postgres", "DROP DATABASE IF EXISTS d WITH (FORCE)"],
      ["mysql", "CREATE USER `u`@`%` IDENTIFIED WITH sha256_password BY 'x' ACCOUNT LOCK"],
      ["mariadb", "ALTER USER `u`@`h` IDENTIFIED WITH ed25519 AS PASSWORD('x')"],
      ["mysql", "RENAME USER `u`@`%` TO `v`@`h`"],
      ["mysql", "ALTER DATABASE CHARACTER SET=latin1"],
    ] as const
  ) equal(reprint(text, getDialect(dialect)), text);
});

Deno.test("text that is printed without quotes cannot add SQL", () => {
  const bad = "1; DROP TABLE t";
  const name = { name: "t" };
  const nodes: DdlStatement[] = [
    table({ storage: bad }),
    table({ options: [{ name: bad, value: 1 }] }),
    table({ options: [{ name: "srid", value: bad }] }),
    { kind: "create_sequence", name, options: { start: bad } },
    { kind: "create_index", name, table: name, columns: [{ column: "a", operator: "= --" }] },
    { kind: "create_index", name, table: name, columns: [] },
    { kind: "alter", type: "table", name, actions: [] },
  ];
  for (const node of nodes) throwsWith("invalid_argument", () => renderDdl(node));
  equal(
    renderDdl(table({ name: { bare: "A B" } }), "postgres"),
    'CREATE TABLE t (\n  "a b" int\n)',
  );
});
