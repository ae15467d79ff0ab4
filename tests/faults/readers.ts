/** Every reader, and inputs of any size that strain each. */

import {
  Batch,
  checkValidity,
  connect,
  DataArray,
  DbCatalog,
  GdaError,
  parseConnectionParameters,
  parseDate,
  parseJson,
  parseTimestamp,
  rfc1738Decode,
  ServerOperation,
  splitConnectionString,
  splitIdentifier,
  Statement,
} from "../../mod.ts";

const bytes = (text: string) => new TextEncoder().encode(text);
const BOOK = DbCatalog.fromText("CREATE TABLE t (a int, b text)", {
  format: "sql",
  dialect: "postgres",
});

function statements(dialect: "sqlite" | "postgres" | "mysql") {
  return (text: string) => {
    for (const statement of Batch.parse(text, { dialect }).statements) {
      if (statement.tree) statement.toSql();
    }
  };
}

/** Runs every reading, and then throws the last refusal. */
function all(...readings: ((text: string) => unknown)[]) {
  return async (text: string) => {
    let refusal: unknown;
    for (const read of readings) {
      try {
        await read(text);
      } catch (error) {
        if (!(error instanceof GdaError)) throw error;
        refusal = error;
      }
    }
    if (refusal) throw refusal;
  };
}

const script = (dialect: "sqlite" | "postgres" | "mysql") => (text: string) =>
  DbCatalog.fromText(text, { format: "sql", dialect }).model;

export const readers = {
  sql: all(statements("sqlite"), statements("postgres"), statements("mysql")),
  check: (text: string) => checkValidity(text, BOOK),
  sqlCatalog: all(script("sqlite"), script("postgres"), script("mysql")),
  xmlCatalog: (text: string) => DbCatalog.fromText(text, { format: "xml" }).model,
  jsonCatalog: (text: string) => DbCatalog.fromText(text, { format: "json" }).model,
  csv: (text: string) => DataArray.fromFile(bytes(text), { format: "csv" }),
  jsonRows: (text: string) => DataArray.fromFile(bytes(text), { format: "json" }),
  xmlRows: (text: string) => DataArray.fromFile(bytes(text), { format: "xml" }),
  json: (text: string) => parseJson(text, { bytes: true }),
  serialized: (text: string) => Statement.deserialize(text).toSql(),
  operation: (text: string) => ServerOperation.fromXml(text, "postgres").render(),
  // Never opened, so no host is reached.
  address: (text: string) => connect(text, { open: false }),
  text: all(
    splitConnectionString,
    parseConnectionParameters,
    rfc1738Decode,
    splitIdentifier,
    parseDate,
    parseTimestamp,
  ),
} satisfies Record<string, (text: string) => unknown>;

export type ReaderName = keyof typeof readers;

/** Text of about a size: a head, a part again and again with `§` counting up, and a tail. */
export type Shape = readonly [reader: ReaderName, head: string, part: string, tail?: string];

export function textOf([, head, part, tail = ""]: Shape, size: number): string {
  const count = Math.ceil(size / (part.length + 3 * (part.split("§").length - 1)));
  if (!part.includes("§")) return head + part.repeat(count) + tail;
  return head + Array.from({ length: count }, (_, at) => part.replaceAll("§", `${at}`)).join("") +
    tail;
}

const FIELD = '<gda_array><gda_array_field name="a" gdatype="string"/><gda_array_data>';
const END = "</gda_array_data></gda_array>";
const COLUMN = '{"name":"c§","type":{"kind":"text"}}';

export const shapes: readonly Shape[] = [
  ["sql", "", "INSERT INTO t VALUES (§, 'x');\n"],
  ["sql", "", "SELECT FROM WHERE §;"],
  ["sql", "", "SELECT (§;\n"],
  ["sql", "INSERT INTO t VALUES (0)", ", (§)"],
  ["sql", "SELECT 1", " + §"],
  ["sql", "SELECT :a", ", :a§"],
  ["sql", "SELECT 1", " UNION SELECT §"],
  ["sql", "SELECT ", "("],
  ["sql", "SELECT ", "/*"],
  ["sql", "SELECT 1 ", "+-"],
  ["sql", "SELECT ", "$a§"],
  ["sql", "SELECT ", "$a "],
  ["sql", "SELECT ", "##a"],
  ["sql", "SELECT ", "1 /* name:"],
  ["sql", "SELECT ", "'a'\n"],
  ["sql", "SELECT '", "\\\\''", "'"],
  ["sql", "SELECT ", "9"],
  ["sql", "SELECT a", ".a"],
  ["sql", "SELECT a", "::int"],
  ["sql", "SELECT 1", " ", "!"],
  ["sql", "CREATE TRIGGER a BEFORE INSERT ON t BEGIN ", "BEGIN CASE; "],
  ["sql", "", "DELIMITER //\n"],
  ["check", "SELECT a", ", a AS c§", " FROM t"],
  ["check", "SELECT a FROM t WHERE a IN (0", ", :p§", ")"],
  ["check", "SELECT a FROM t", " UNION SELECT §"],
  ["sqlCatalog", "", "CREATE TABLE t§ (id int PRIMARY KEY, b text);\n"],
  ["sqlCatalog", "", "CREATE TABLE t§ (id int PRIMARY KEY, p int REFERENCES t0 (id));"],
  ["sqlCatalog", "", "CREATE TABLE t§ (a int); CREATE INDEX i§ ON t§ (a);\n"],
  ["sqlCatalog", "", "CREATE TABLE t§ (a int); ALTER TABLE t§ ADD UNIQUE (a);\n"],
  ["sqlCatalog", "", "CREATE TABLE t§ (a int); CREATE VIEW v§ AS SELECT * FROM t§;\n"],
  ["sqlCatalog", "", "CREATE TABLE t§ (a int); ALTER TABLE t§ RENAME COLUMN a TO b;\n"],
  ["sqlCatalog", "", "CREATE TABLE t§ (a int); CREATE TABLE u§ (a int); DROP TABLE u§;\n"],
  ["sqlCatalog", "CREATE TABLE t (a int", ", c§ int", ")"],
  ["sqlCatalog", "CREATE TABLE t (a int);", "INSERT INTO t VALUES (§);\n"],
  ["sqlCatalog", "CREATE TABLE t (a int", ", CHECK (a > §)", ")"],
  ["sqlCatalog", "CREATE TABLE t (a int);", "CREATE INDEX i§ ON t (a);"],
  ["sqlCatalog", "", "-- @exclude t§\n"],
  ["sqlCatalog", "", "\n", "x"],
  ["sqlCatalog", "--", " ", "x"],
  ["xmlCatalog", "<schema>", '<table name="t§"><column name="a" type="int"/></table>', "</schema>"],
  ["xmlCatalog", "<schema>", '<table name="t§"><column name="a" type="itn"/></table>', "</schema>"],
  ["xmlCatalog", '<schema><table name="t">', '<column name="c§" type="int"/>', "</table></schema>"],
  ["xmlCatalog", "<schema", ' a§="1"', "/>"],
  ["xmlCatalog", "<schema>", "<a>"],
  ["xmlCatalog", "<schema>", "&amp;é😀", "</schema>"],
  ["xmlCatalog", "<!DOCTYPE schema [", '<!ENTITY e§ "x">', "]><schema>&e1;</schema>"],
  ["xmlCatalog", "<!DOCTYPE schema [", "<!ENTITY "],
  ["xmlCatalog", "", "<!--"],
  ["xmlCatalog", "", " ", "x"],
  ["jsonCatalog", '{"tables":[', `{"name":"t§","columns":[${COLUMN}]},`, '{"name":"z"}]}'],
  ["jsonCatalog", '{"tables":[{"name":"t","columns":[', `${COLUMN},`, `${COLUMN}]}]}`],
  ["jsonCatalog", "{", '"k§":1,', '"z":1}'],
  ["jsonCatalog", "", "["],
  ["csv", "a,b,c\n", '§,"x ""y""",2025-01-31\n'],
  ["csv", "a,b\n", '"",§\n'],
  ["csv", "a,b\n1,", "x"],
  ["csv", "a,b\n1,", "9"],
  ["csv", "a,b\n1,1", " ", "x"],
  ["csv", "a,b\n1,1", ",000", ""],
  ["csv", 'a,b\n1,"', "x\n"],
  ["csv", "a,b\n", "\n"],
  ["csv", "a,b\n", "1\n"],
  ["csv", "a", ",c§"],
  ["jsonRows", "[", '{"a":§,"b":"x"},', "{}]"],
  ["jsonRows", "", '{"k§":1}\n'],
  ["jsonRows", "{", '"k§":1,', '"z":1}'],
  ["jsonRows", '{"a":', "9", "}"],
  ["jsonRows", '{"a":', "["],
  ["xmlRows", FIELD, "<gda_array_row><gda_value>§</gda_value></gda_array_row>\n", END],
  ["xmlRows", `${FIELD}<gda_array_row><gda_value>`, "x", `</gda_value></gda_array_row>${END}`],
  ["xmlRows", FIELD, "<?"],
  ["xmlRows", "<gda_array>", '<gda_array_field name="a§"/>', "</gda_array>"],
  ["json", "[", "1234567890123456789,", "1]"],
  ["json", "", "9"],
  ["json", "", "["],
  ["serialized", "", '{"statement":'],
  [
    "operation",
    '<serv_op_data type="DROP_TABLE">',
    '<op_data path="/X§">1</op_data>',
    "</serv_op_data>",
  ],
  ["address", "postgres://u@", "h§,", "h/d"],
  ["address", "postgres://", " "],
  ["address", "postgres://h/d?", "a§=@&"],
  ["address", "sqlite:", "?a"],
  ["text", "", "K§=v%20;"],
  ["text", "", "%"],
  ["text", "", "a."],
  ["text", "1", " ", "x"],
];

/** Prints the processor time of reading each shape from a number on, at a size and ten times it. */
if (import.meta.main) {
  const time = async (shape: Shape, size: number) => {
    const text = textOf(shape, size);
    const before = process.cpuUsage();
    let outcome = "read";
    try {
      await readers[shape[0]](text);
    } catch (error) {
      outcome = error instanceof GdaError ? error.code : `crash: ${error}`;
    }
    const { user, system } = process.cpuUsage(before);
    return { ms: (user + system) / 1000, outcome };
  };
  for (let at = Number(Deno.args[0]); at < shapes.length; at++) {
    const size = shapes[at][0] === "address" ? 6000 : 50_000;
    await time(shapes[at], size / 10);
    console.log(JSON.stringify([await time(shapes[at], size), await time(shapes[at], size * 10)]));
  }
}
