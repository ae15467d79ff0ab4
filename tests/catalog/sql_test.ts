import { DbCatalog } from "../../mod.ts";
import { readSql } from "../../catalog/formats/sql.ts";
import { getDialect } from "../../statement/dialects/mod.ts";
import { equal, match, throwsWith } from "../support/assert.ts";

const reading = (text, dialect = "postgres", options = {}) =>
  readSql([{ text, file: "s.sql" }], { dialect: getDialect(dialect), ...options });
const read = (...given) => reading(...given).model;
const renames = (items) =>
  items.flatMap(({ name, renamedFrom }) => renamedFrom ? `${renamedFrom}>${name}` : []);

Deno.test("a table reads with its SQL as written and its names as the engine folds them", () => {
  const [table] = read(`CREATE TABLE public.Book (
    ID serial PRIMARY KEY, "Title" VARCHAR( 20 ) DEFAULT (upper( 'a' )) CHECK ("Title"<>''),
    shelf int REFERENCES Shop.Shelf ON DELETE CASCADE)`).tables;
  equal(table, {
    name: "book",
    columns: [
      {
        name: "id",
        type: { kind: "integer", native: "serial" },
        notNull: true,
        autoIncrement: true,
      },
      {
        name: "Title",
        type: { kind: "varchar", size: 20, native: "VARCHAR( 20 )" },
        default: "upper( 'a' )",
      },
      { name: "shelf", type: { kind: "integer", native: "int" } },
    ],
    constraints: [
      { kind: "primary", parts: [{ column: "id" }] },
      { kind: "check", expression: `"Title"<>''`, column: "Title" },
      {
        kind: "foreign",
        columns: ["shelf"],
        table: { schema: "shop", name: "shelf" },
        references: [],
        onDelete: "cascade",
      },
    ],
    indexes: [],
  });
});

Deno.test("a reference is spelled as its target, which may be declared later", () => {
  const { tables } = read("CREATE TABLE a (x REFERENCES B (ID)); CREATE TABLE b (Id)", "sqlite");
  equal([tables[0].constraints[0].table, tables[0].constraints[0].references], [{ name: "b" }, [
    "Id",
  ]]);
});

Deno.test("statements that define no schema are skipped and counted", () => {
  const { model, notes } = reading(`\\restrict key
    SET lock_timeout = 0; BEGIN; CREATE ROLE r PASSWORD 'secret'; CREATE TABLE t (a int);
    ALTER TABLE t OWNER TO r; GRANT ALL ON t TO r; INSERT INTO t VALUES (1); INSERT INTO t VALUES (2);
    CREATE TEMP TABLE scratch (a int); SELECT setval('s', 1); COMMIT;
COPY t FROM stdin;\nCREATE TABLE no (a int);\n\\.\n`);
  equal(model.tables.map(({ name }) => name), ["t"]);
  equal(notes, [
    "Skipped 11 statements that define no schema: 1 \\restrict, 1 SET, 1 BEGIN, 1 CREATE ROLE, " +
    "1 OWNER TO, 1 GRANT, 2 INSERT, 1 SELECT, 1 COMMIT, 1 COPY",
  ]);
});

Deno.test("a statement whose effect cannot be read is refused by line, or skipped on request", () => {
  const start =
    "CREATE TABLE t (a int); CREATE FUNCTION f() RETURNS int LANGUAGE sql AS 'SELECT 1';\n";
  for (
    const statement of [
      "DO $$ BEGIN END $$",
      "CALL p()",
      "CREATE TABLE u AS SELECT 1",
      "SELECT 1 INTO u",
      "SELECT f()",
      "SELECT create_hypertable('t', 'a')",
      "CREATE STATISTICS s ON a, b FROM t",
      "FROBNICATE",
      "ROLLBACK",
      "\\i more.sql",
    ]
  ) {
    const error = throwsWith(
      "invalid_catalog",
      () => read(start + statement),
      /^s.sql:2:1: .*--skip-unreadable/,
    );
    equal(error.position, { file: "s.sql", line: 2, column: 1 });
    const { model, notes } = reading(start + statement, "postgres", { skipUnreadable: true });
    equal(model.tables.length, 1);
    match(notes[0], /^s.sql:2:1: skipped, as /);
  }
});

Deno.test("a table that was skipped is left out of scope, with what is said of it later", () => {
  const text = "CREATE TABLE u AS SELECT 1 AS a; CREATE INDEX ON u (a); ALTER TABLE u ADD b int";
  const catalog = DbCatalog.fromText(text, {
    format: "sql",
    dialect: "postgres",
    skipUnreadable: true,
  });
  equal([catalog.model.scope, catalog.notes.length], [{ exclude: ["u"] }, 3]);
  throwsWith(
    "invalid_catalog",
    () =>
      read(`${text}; CREATE TABLE w (a int); DROP TABLE x`, "postgres", { skipUnreadable: true }),
    /no table "x"/,
  );
});

Deno.test("a mistake is refused with its place and a suggestion", () => {
  const refused = (text, pattern, code = "invalid_catalog") =>
    throwsWith(code, () => read(`CREATE TABLE book (title text);\n  ${text}`), pattern);
  refused(
    "ALTER TABLE boook ADD a int",
    's.sql:2:3: no table "boook" is declared before this statement. Did you mean "book"?',
  );
  refused(
    "CREATE INDEX ON book (titel)",
    's.sql:2:3: the table "book" has no column "titel". Did you mean "title"?',
  );
  refused("CREATE TABLE BOOK (a int)", /s.sql:2:3: .*"book" is already declared/);
  refused("ALTER TABLE book DROP CONSTRAINT nothing", /no constraint "nothing"/);
  refused("DROP FUNCTION f(int)", /no function "f\(integer\)"/);
  refused("CREATE TABLE t (\na int,,)", /s.sql:3:7/, "syntax_error");
});

Deno.test("@renamed applies to what it follows, or on its own line to what follows it", () => {
  const { tables: [t, u], views, types } = read(`
    CREATE TABLE t ( -- @renamed from=Old_T
      a int, -- @renamed from="Old A"
      b int /* @renamed from=old_b */ NOT NULL,
      -- @renamed from=old_c
      /* a note
         (of two lines) */
      c text DEFAULT '-- @renamed from=no', -- never @renamed, says the prose
      CONSTRAINT k UNIQUE (a) -- @renamed from=old_k
    );
    CREATE INDEX i /* @renamed from=old_i */ ON t (a);
    CREATE INDEX j ON t (b); -- @renamed from=old_j
    -- @renamed from=old_u
    CREATE TABLE u (a int);
    ALTER TABLE u ADD b int; -- @renamed from=old_b
    CREATE VIEW v /* @renamed from=old_v */ AS SELECT 1;
    CREATE TYPE e AS ENUM ( /* @renamed from=old_e */ 'x' /* @renamed from=X */, 'y',
      'z' -- @renamed from='old z'
    );`);
  equal(renames([t, ...t.columns, ...t.constraints, ...t.indexes]), [
    "old_t>t",
    "Old A>a",
    "old_b>b",
    "old_c>c",
    "old_k>k",
    "old_i>i",
    "old_j>j",
  ]);
  equal(renames([u, ...u.columns, ...views, ...types, ...types[0].labels]), [
    "old_u>u",
    "old_b>b",
    "old_v>v",
    "old_e>e",
    "X>x",
    "old z>z",
  ]);
});

Deno.test("@fill and @using give a column its expressions", () => {
  const [a, b] = read(`CREATE TABLE t (
    a int NOT NULL, -- @fill b * 2
    b int /* @using trim(b)::int */ -- @renamed from=c
  )`).tables[0].columns;
  equal([a.fill, b.using, b.renamedFrom], ["b * 2", "trim(b)::int", "c"]);
});

Deno.test("a hint that is malformed or ambiguous is refused", () => {
  const refused = (text, pattern) => throwsWith("invalid_catalog", () => read(text), pattern);
  refused(
    "CREATE TABLE t (\n  a int -- @renamed old\n)",
    's.sql:2:9: expected "@renamed from=NAME"',
  );
  refused("CREATE TABLE t (a int, /* @renamed from=x */ b int)", /between two definitions/);
  refused("CREATE TABLE t /* @fill 1 */ (a int)", /beside a column/);
  refused("CREATE SCHEMA s /* @renamed from=r */", /@renamed applies to/);
});

Deno.test("a rename by ALTER is declared, unless the old name is used again", () => {
  const { tables } = read(
    `CREATE TABLE a (x int, y int); ALTER TABLE a RENAME x TO z; ALTER TABLE a RENAME TO b;
    ALTER TABLE b RENAME y TO old_y; ALTER TABLE b ADD y text`,
  );
  equal(renames([...tables, ...tables[0].columns]), ["a>b", "x>z"]);
});

Deno.test("a versioned comment is read as the server would read it", () => {
  const text = `/*M!999999\\- enable the sandbox mode */
    /*!40101 SET NAMES utf8 */; /*!50705 CREATE TABLE newer (a int) */;
    CREATE TABLE t (a int /*!80023 INVISIBLE */, /*M!100100 b int, */ c int) /*!50100 PARTITION BY HASH (c) */;`;
  const outline = (dialect) =>
    read(text, dialect).tables.map((
      { name, columns, partitionBy },
    ) => [
      name,
      columns.map((each) => each.name + (each.invisible ? "?" : "")).join(""),
      partitionBy,
    ]);
  equal(outline("mysql"), [["newer", "a", undefined], ["t", "a?c", "HASH (c)"]]);
  equal(outline("mariadb"), [["t", "abc", "HASH (c)"]]);
});

Deno.test("the dumped MySQL database is the default schema, whatever its name", () => {
  const { tables, views } = read(
    `CREATE DATABASE shop CHARSET latin1; USE shop; CREATE TABLE shop.t (a int);
    CREATE VIEW v AS SELECT shop.t.a, 'shop.t' FROM \`shop\`.t shop`,
    "mysql",
  );
  equal([tables[0].schema, tables[0].options], [undefined, { charset: "latin1" }]);
  equal(views[0].definition, "SELECT t.a, 'shop.t' FROM t shop");
});

Deno.test("text written under other string rules keeps its meaning", () => {
  const [a] = read(
    `SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';
    CREATE TABLE "t" ("a" char(2) DEFAULT 'x\\')`,
    "mysql",
  ).tables[0].columns;
  equal([a.name, a.default], ["a", "'x\\\\'"]);
  const [b] =
    read("SET standard_conforming_strings = off; CREATE TABLE t (b text DEFAULT 'it\\'s')")
      .tables[0].columns;
  equal(b.default, "'it''s'");
});

Deno.test("SQLite's own tables and those behind a virtual one are left out", () => {
  const { tables } = read(
    `CREATE TABLE sqlite_sequence(name,seq);
    INSERT INTO sqlite_schema(type,name,tbl_name,rootpage,sql)VALUES('table','f','f',0,'CREATE VIRTUAL TABLE f USING fts5(a, tokenize = ''porter'')');
    CREATE TABLE IF NOT EXISTS 'f_data'(id INTEGER PRIMARY KEY, block BLOB); CREATE TABLE f_notes (a)`,
    "sqlite",
  );
  equal(tables.map(({ name, virtual }) => [name, virtual]), [
    ["f", "fts5(a, tokenize = 'porter')"],
    ["f_notes", undefined],
  ]);
});

Deno.test("names that objects inherit are only names", () => {
  const { tables: [table], views: [view] } = read(
    `CREATE TABLE "__proto__" ("constructor" int) WITH ("__proto__" = 1);
    CREATE VIEW v AS SELECT 1 AS "__proto__"; COMMENT ON COLUMN v."__proto__" IS 'c'`,
  );
  equal([table.name, Object.keys(table.options), Object.entries(view.columnComments)], [
    "__proto__",
    ["__proto__"],
    [["__proto__", "c"]],
  ]);
});
