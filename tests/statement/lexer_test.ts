import { getDialect, splitScript } from "../../statement/mod.ts";
import { varyDialect } from "../../statement/dialects/mod.ts";
import { tokenize } from "../../statement/lexer/lexer.ts";
import { doesNotMatch, equal, throwsWith } from "../support/assert.ts";

const values = (text, dialect) =>
  tokenize(text, getDialect(dialect)).slice(0, -1).map((token) => token.value);
const texts = (script, dialect) => splitScript(script, dialect).map((piece) => piece.text);

Deno.test("strings and names follow each dialect's quoting", () => {
  equal(values(String.raw`'a''b' 'c\' "d""e" [f g] ` + "`h`", "sqlite"), [
    "a'b",
    "c\\",
    'd"e',
    "f g",
    "h",
  ]);
  equal(values(String.raw`'a\'b\n' "c""d"`, "mysql"), ["a'b\n", 'c"d']);
  equal(values(String.raw`E'\x41\'' $t$a$$b$t$ U&'\0061' 'x'` + "\n'y'", "postgres"), [
    "A'",
    "a$$b",
    "a",
    "xy",
  ]);
  const plain = varyDialect(getDialect("mysql"), { backslashEscapes: false, ansiQuotes: true });
  equal(tokenize(String.raw`'a\' "b"`, plain).map((token) => token.kind), [
    "string",
    "quoted",
    "end",
  ]);
});

Deno.test("comments follow each dialect's rules", () => {
  equal(values("1 /* a /* b */ c */ 2", "postgres"), ["1", "2"]);
  equal(values("1--2 # x\n3 -- y", "mysql"), ["1", "-", "-", "2", "3"]);
  const versioned = "1 /*!50001 2 */ /*M!100100 3*/ /*!50705 4 */ /*!999999 5 */ /* 6 */";
  equal(values(versioned, "mysql"), ["1", "2", "4"]);
  equal(values(versioned, "mariadb"), ["1", "2", "3"]);
  equal(values("1 /* open", "sqlite"), ["1"]);
});

Deno.test("an unclosed string is an error with a position, and hides a password", () => {
  const error = throwsWith("syntax_error", () => splitScript("SELECT 1;\n  SELECT 'a", "sqlite"));
  equal(error.position, { line: 2, column: 10 });
  const secret = throwsWith(
    "syntax_error",
    () => splitScript("CREATE USER a PASSWORD 'hunter2", "postgres"),
  );
  doesNotMatch(secret.message, /hunter2/);
});

Deno.test("bodies stay whole", () => {
  const cases = {
    sqlite:
      "CREATE TRIGGER g AFTER INSERT ON t BEGIN UPDATE u SET a = CASE WHEN 1 THEN 2 END; DELETE FROM v; END",
    postgres: "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END",
    mysql:
      "CREATE PROCEDURE p() BEGIN IF a THEN SELECT IF(1, 2, 3); END IF; l: LOOP LEAVE l; END LOOP; END",
  };
  for (const [dialect, body] of Object.entries(cases)) {
    equal(texts(`BEGIN; ${body}; COMMIT;;`, dialect), ["BEGIN", body, "COMMIT"]);
  }
  equal(texts("DO $b$ BEGIN PERFORM 1; END $b$; SELECT 2;", "postgres").length, 2);
});

Deno.test("DELIMITER lines are obeyed and dropped", () => {
  equal(
    texts(
      "DELIMITER $$\r\nCREATE PROCEDURE p() BEGIN SELECT 1; END$$\r\ndelimiter ;\r\nCALL p();",
      "mysql",
    ),
    ["CREATE PROCEDURE p() BEGIN SELECT 1; END", "CALL p()"],
  );
  equal(texts("/*!40101 SET a = 1 */;\n-- note\n", "mysql"), ["/*!40101 SET a = 1 */"]);
});

Deno.test("psql commands and COPY data are pieces of their own, with positions", () => {
  const script = "\ufeff\\restrict k\nCOPY t FROM stdin;\n1\t'a;\n\\.\n  SELECT 1";
  const pieces = splitScript(script, "postgres", { file: "a.sql" });
  equal(pieces.map(({ kind, data }) => [kind, data]), [
    ["command", undefined],
    ["copy", "1\t'a;\n"],
    ["sql", undefined],
  ]);
  equal(pieces[2].position, { file: "a.sql", line: 5, column: 3 });
  throwsWith("syntax_error", () => splitScript("COPY t FROM stdin;\n1\n", "postgres"), "\\.");
});
