import * as fc from "fast-check";
import {
  parseColumnText,
  parseConstraintText,
  parseDdl,
  parseDdlText,
  renderDdl,
  sourceOf,
  spanOf,
} from "../../statement/ddl/mod.ts";
import type {
  CreateIndex,
  CreateTable,
  CreateTrigger,
  CreateView,
} from "../../statement/ddl/nodes.ts";
import { splitScript } from "../../statement/split_script.ts";
import { Statement } from "../../statement/statement.ts";
import { GdaError } from "../../utils/errors.ts";
import { doesNotMatch, equal, ok, throwsWith } from "../support/assert.ts";

Deno.test("a node holds what was written and nothing else", () => {
  equal(parseDdl("create table Book (id int primary key, tags text not null)", "postgres"), {
    kind: "create_table",
    name: { name: { bare: "Book" } },
    elements: [
      {
        kind: "column",
        name: "id",
        type: { kind: "data_type", name: "int" },
        constraints: [{ kind: "primary_key", columns: [{ column: "id" }] }],
      },
      { kind: "column", name: "tags", type: { kind: "data_type", name: "text" }, notNull: true },
    ],
  });
  equal(parseConstraintText("CONSTRAINT up FOREIGN KEY (a) REFERENCES u NOT VALID", "postgres"), {
    kind: "foreign_key",
    name: "up",
    columns: ["a"],
    table: { name: "u" },
    notValid: true,
  });
});

Deno.test("a statement of another kind is not DDL", () => {
  for (const text of ["SELECT 1", "CREATE CAST (a AS b) WITH INOUT", "ALTER SYSTEM RESET ALL"]) {
    equal(parseDdl(text, "postgres"), undefined);
    throwsWith("syntax_error", () => parseDdlText(text, "postgres"), "a DDL statement");
  }
});

Deno.test("Statement parses and prints DDL", () => {
  const statement = Statement.parse('drop table if exists "a b"', { dialect: "postgres" });
  equal(statement.toSql({ dialect: "mysql" }), "DROP TABLE IF EXISTS `a b`");
});

Deno.test("types, expressions and queries keep their source", () => {
  const column = parseColumnText(
    "c VarChar( 9 ) DEFAULT ( 'a'||'b' ) CHECK (c  !=  '')",
    "postgres",
  );
  equal([column.type!, column.default!, column.constraints![0]].map(sourceOf), [
    "VarChar( 9 )",
    "'a'||'b'",
    "CHECK (c  !=  '')",
  ]);
  equal(sourceOf(parseColumnText("c int DEFAULT (1)+(2)", "postgres").default!), "(1)+(2)");
  const index = parseDdlText(
    "CREATE INDEX i ON t ((a||b) COLLATE NOCASE DESC)",
    "sqlite",
  ) as CreateIndex;
  equal(sourceOf(index.columns[0].expression!), "a||b");
  const script = "SELECT 1; CREATE VIEW v AS select  2; SELECT 3";
  const view = parseDdlText(script, "sqlite", { start: 10, end: 36 }) as CreateView;
  equal(spanOf(view.query), { start: 27, end: 36 });
});

Deno.test("each engine's oddities are read as it reads them", () => {
  for (const text of ["c DEFAULT word", 'c DEFAULT "word"']) {
    equal(parseColumnText(text, "sqlite").default, { kind: "string_literal", value: "word" });
  }
  equal(parseColumnText("c int NOT NULL NULL", "sqlite").notNull, true);
  equal(parseColumnText("c int NOT NULL NULL", "mysql").notNull, false);
  equal(parseColumnText("c text DEFAULT ('a')", "mysql").defaultInParentheses, true);
  const shown = parseColumnText("c int DEFAULT ((1 + 2))", "mysql");
  equal([sourceOf(shown.default!), shown.defaultInParentheses], ["1 + 2", undefined]);
  const kindOf = (element: string, dialect: "mysql" | "sqlite") =>
    (parseDdlText(`CREATE TABLE t (${element})`, dialect) as CreateTable).elements[0].kind;
  equal([kindOf("key text(a)", "mysql"), kindOf("key text(9)", "sqlite")], ["index", "column"]);
  const versioned =
    "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW /*!50003 SET @a = 1 */ /* c */ + 2";
  equal(
    (parseDdlText(versioned, "mysql") as CreateTrigger).body?.replace(/ +/g, " "),
    "SET @a = 1 /* c */ + 2",
  );
});

Deno.test("lenient reading keeps an unknown expression or query as text", () => {
  const text =
    "CREATE TABLE t (a int DEFAULT f(x y z) NOT NULL CHECK (a new_operator (1, 2)), b int)";
  throwsWith("syntax_error", () => parseDdl(text, "postgres"));
  equal(
    renderDdl(parseDdlText(text, "postgres", { lenient: true }), "postgres"),
    "CREATE TABLE t (\n  a int NOT NULL DEFAULT f(x y z) CHECK (a new_operator (1, 2)),\n  b int\n)",
  );
  const view = parseDdlText("CREATE VIEW v AS SELECT a b c WITH CHECK OPTION", "mysql", {
    lenient: true,
  }) as CreateView;
  equal([view.query, view.checkOption], [{ kind: "raw", sql: "SELECT a b c" }, "cascaded"]);
});

Deno.test("faulty DDL is refused with its place, even when lenient", () => {
  const cases = [
    ["CREATE TABLE t (\n  a int DEFAULT 1\n  b int)", 3, 3],
    ["CREATE TABLE t (a int,)", 1, 23],
    ["CREATE TABLE t (a int CHECK (a > 0)", 1, 36],
    ["CREATE VIEW v AS SELECT 1\nCREATE TABLE t (a int)", 2, 1],
    ["CREATE VIEW v AS nonsense", 1, 18],
    ["CREATE UNIQUE TABLE t (a int)", 1, 15],
    ["ALTER TABLE t", 1, 14],
    ["DROP TABLE t; DROP TABLE u", 1, 15],
    ["CREATE FUNCTION f() RETURNS int RETURN 1; DROP TABLE t", 1, 43],
  ] as const;
  for (const [text, line, column] of cases) {
    const error = throwsWith(
      "syntax_error",
      () => parseDdl(text, "postgres", { file: "s.sql", lenient: true }),
    );
    equal(error.position, { file: "s.sql", line, column }, text);
  }
  const secret = throwsWith(
    "syntax_error",
    () => parseDdl("CREATE ROLE r PASSWORD hunter2", "postgres"),
  );
  doesNotMatch(secret.message, /hunter2/);
});

Deno.test("a table of 20,000 columns parses and prints", () => {
  const columns = Array.from({ length: 20_000 }, (_, i) => `  c${i} int DEFAULT ${i}`);
  const text = `CREATE TABLE t (\n${columns.join(",\n")}\n)`;
  ok(renderDdl(parseDdlText(text, "mysql"), "mysql") === text);
});

Deno.test("mutated DDL gives a node or a GdaError", () => {
  for (const dialect of ["sqlite", "postgres", "mysql"] as const) {
    const script = Deno.readTextFileSync(new URL(`scripts/${dialect}.sql`, import.meta.url));
    const statements = splitScript(script, dialect).map(({ text }) => text.split(/\b/));
    const edits = fc.array(
      fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom("", ...statements.flat())),
      { minLength: 1, maxLength: 3 },
    );
    fc.assert(
      fc.property(fc.constantFrom(...statements), edits, fc.boolean(), (parts, edits, lenient) => {
        const text = edits.reduce(
          (all, [at, n, part]) => all.toSpliced(at % all.length || 0, n, part),
          parts,
        ).join("");
        try {
          const node = parseDdl(text, dialect, { lenient });
          if (node) renderDdl(node, dialect);
        } catch (error) {
          ok(error instanceof GdaError, `${error} for ${text}`);
        }
      }),
      { seed: 3, numRuns: 1500 },
    );
  }
});
