import { DbCatalog } from "../../catalog/mod.ts";
import { equal, match, ok, throwsWith } from "../support/assert.ts";

const read = (text: string) => DbCatalog.fromText(text, { format: "xml" });
const table = (inside: string, root = "") =>
  read(`<schema ${root}><table name="t">${inside}</table></schema>`).tables[0];
const column = (attributes: string, inside = "", root = "") =>
  table(`<column name="c" ${attributes}>${inside}</column>`, root).columns[0];

Deno.test("type takes libgda's names and SQL's", () => {
  const types = {
    "int": { kind: "integer" },
    "guint": { kind: "bigint" },
    "uint64": { kind: "decimal", size: 20, scale: 0 },
    "gchar": { kind: "smallint" },
    "ushort": { kind: "integer" },
    "gchararray": { kind: "varchar" },
    "STRING(20)": { kind: "varchar", size: 20 },
    "gfloat": { kind: "real" },
    "GdaNumeric": { kind: "decimal" },
    "GdaGeometricPoint": { kind: "point" },
    "blob": { kind: "binary" },
    "char(2)": { kind: "char", size: 2 },
    "NUMERIC(10, 2)": { kind: "decimal", size: 10, scale: 2 },
    "double precision": { kind: "double" },
    "timestamp(3) with time zone": { kind: "timestamptz", size: 3 },
    "int(11)": { kind: "integer" },
    "jsonb": { kind: "json" },
    "mediumtext": { kind: "text" },
    "inet": { kind: "other", native: "inet" },
    "text[]": { kind: "other", native: "text[]" },
    "int unsigned": { kind: "bigint", native: "int unsigned" },
    "enum('a  b','c')": { kind: "text", native: "enum('a  b','c')" },
  };
  for (const [name, type] of Object.entries(types)) {
    equal(column(`type="${name}"`).type, type, name);
  }
  equal(column('native="my_type(3)"').type, { kind: "other", native: "my_type(3)" });
  equal(column('type="bigserial"'), {
    name: "c",
    type: { kind: "bigint" },
    autoIncrement: true,
    notNull: true,
  });
});

Deno.test("type may name one of the catalog's own", () => {
  const { tables } = read(`<schema><enum name="Mood" schema="app"><label name="ok"/></enum>
    <table name="t"><column name="c" type="app.Mood[]"/></table></schema>`);
  equal(tables[0].columns[0].type, { kind: "other", native: 'app."Mood"[]' });
});

Deno.test("the size on a value counts for text and decimals only", () => {
  const value = '<value size="5" scale="2"/>';
  equal(column('type="string"', value), { name: "c", type: { kind: "varchar", size: 5 } });
  equal(column('type="numeric"', value).type, { kind: "decimal", size: 5, scale: 2 });
  equal(column('type="gfloat"', value).type, { kind: "real" });
  equal(column('type="timestamp"', value).type, { kind: "timestamp" });
  equal(column('type="double" size="5" scale="2"').type, { kind: "double" });
});

Deno.test("a bare value is a literal of the column's type", () => {
  for (
    const [type, text, sql] of [
      ["string", "it's", "'it''s'"],
      ["string", "'it''s'", "'it''s'"],
      ["string", "'a' || 'b'", "'''a'' || ''b'''"],
      ["string", "x'); DROP TABLE t; --", "'x''); DROP TABLE t; --'"],
      ["string", "now()", "'now()'"],
      ["string", "007", "'007'"],
      ["string", " a ", "' a '"],
      ["string", "\n   a\n  ", "'a'"],
      ["string", "''", "''"],
      ["string", "null", "NULL"],
      ["int", " -18 ", "-18"],
      ["int64", "9007199254740993", "9007199254740993"],
      ["numeric", "0.10", "0.10"],
      ["boolean", "t", "TRUE"],
      ["boolean", "0", "FALSE"],
      ["date", "2025-01-31", "'2025-01-31'"],
      ["timestamp", "2025-01-31T14:30:00.5", "'2025-01-31 14:30:00.500000'"],
      ["timestamptz", "2025-01-31T14:30:00+02:00", "'2025-01-31 12:30:00+00:00'"],
      ["timestamp", "CURRENT_TIMESTAMP", "CURRENT_TIMESTAMP"],
      ["timestamp", "now()", "now()"],
      ["json", '{"a": "it\'s"}', `'{"a": "it''s"}'`],
      ["binary", "X'00ff'", "X'00ff'"],
      ["binary", "ab", "X'6162'"],
    ]
  ) {
    equal(column(`type="${type}"`, `<value>${text}</value>`).default, sql, `${type} ${text}`);
  }
  equal(column('type="text"', "<value>a\\b</value>", 'dialect="mysql"').default, "'a\\\\b'");
});

Deno.test("a value that is not of the type is refused", () => {
  for (
    const [type, text] of [
      ["int", "abc"],
      ["int", "1.5"],
      ["smallint", "40000"],
      ["date", "01/02/2025"],
      ["numeric", "1,5"],
      ["boolean", "maybe"],
    ]
  ) {
    throwsWith(
      "invalid_catalog",
      () => column(`type="${type}"`, `<value>${text}</value>`),
      `found "${text}"`,
    );
  }
});

Deno.test("all that libgda's DTD allows is read, in any of its spellings", () => {
  const catalog = read(`<!DOCTYPE schema SYSTEM "nowhere.dtd">
    <schema name="shop">
      <table name="Author" temptable="FALSE" space="fast">
        <comment/>
        <column name="ID" type="int" pkey="true" unique="TRUE" autoinc="False"><check/></column>
      </table>
      <table name="book">
        <column name="a" type="int"/><column name="b" type="int"/>
        <fkey reftable="author" onupdate="set null" ondelete="SET_DEFAULT">
          <fk_field name="A" reffield="id">ignored</fk_field>
        </fkey>
        <fkey/>
        <constraint>CONSTRAINT pair UNIQUE (A, b)</constraint>
        <constraint>CHECK (a &lt; b)</constraint>
      </table>
      <view name="v" replace="TRUE" ifnotexists="TRUE"><definition>SELECT 1;</definition></view>
      <view view="w" ifnoexist="TRUE"><definition><![CDATA[SELECT 1 < 2]]></definition></view>
    </schema>`);
  equal(catalog.tables[0], {
    name: "Author",
    tablespace: "fast",
    columns: [{ name: "ID", type: { kind: "integer" } }],
    constraints: [{ kind: "primary", parts: [{ column: "ID" }] }],
    indexes: [],
  });
  equal(catalog.tables[1].constraints, [
    {
      kind: "foreign",
      columns: ["a"],
      table: { name: "Author" },
      references: ["ID"],
      onUpdate: "set null",
      onDelete: "set default",
    },
    { kind: "unique", name: "pair", parts: [{ column: "a" }, { column: "b" }] },
    { kind: "check", expression: "a < b" },
  ]);
  equal(catalog.views, [{ name: "v", replace: true, definition: "SELECT 1" }, {
    name: "w",
    definition: "SELECT 1 < 2",
  }]);
  match(catalog.notes[0], /^line 12, column 9: an <fkey> with no <fk_field>/);
});

Deno.test("an error gives the place, what was expected and a suggestion", () => {
  for (
    const [inside, at, message] of [
      ['<column name="c" type="intger"/>', 18, /unknown type "intger"\. Did you mean "integer"\?/],
      [
        '<colum name="c"/>',
        1,
        /unknown element <colum> in <table>\. Did you mean "column"\? Expected comment,/,
      ],
      ['<column name="c" type="int" notnull="TRUE"/>', 29, /Did you mean "nnul"\?/],
      ['<column name="c" type="int" default="1"/>', 29, /Write it as an element: <default>/],
      [
        '<column name="c" type="int" pkey="TURE"/>',
        29,
        /expected TRUE or FALSE for pkey, found "TURE"\. Did you mean "TRUE"/,
      ],
      ['<column type="int"/>', 1, /expected the attribute "name" in <column>/],
      ['<column name="c"/>', 1, /expected a "type" for "c"/],
      ['<column name="c" type="int">5</column>', 1, /expected no text directly inside <column>/],
      ['<column name="c" type="varchar(5)" size="6"/>', 36, /the size 6 disagrees/],
      ['<column name="c" type="text" size="big"/>', 30, /expected a whole number for size/],
      ["<comment>a</comment><comment>b</comment>", 21, /found a second/],
      ['<fkey reftable="t" ondelete="CASCDE"/>', 20, /Did you mean "CASCADE"/],
      ['<fkey><fk_field name="id" reffield="id"/></fkey>', 1, /expected the attribute "reftable"/],
      [
        '<fkey reftable="tt"><fk_field name="id" reffield="id"/></fkey>',
        7,
        /the table "tt", which the catalog does not have/,
      ],
      ['<fkey reftable="t"><fk_field name="id" reffield="idd"/></fkey>', 40, /Did you mean "id"/],
      ['<index columns="id, nope"/>', 8, /names the column "nope"/],
      ["<constraint>extra int</constraint>", 1, /expected a CHECK, UNIQUE/],
    ] as const
  ) {
    const error = throwsWith(
      "invalid_catalog",
      () => table(`<column name="id" type="int"/>\n${inside}`),
      message,
    );
    equal(error.position, { line: 2, column: at }, inside);
  }
  throwsWith("invalid_catalog", () => read("<data/>"), "expected the root element <schema>");
  throwsWith("invalid_catalog", () => read('<schema version="2"><new/></schema>'), "Upgrade gda");
  throwsWith(
    "invalid_catalog",
    () => read('<schema dialect="postgress"/>'),
    'Did you mean "postgres"',
  );
});

Deno.test("text that XML cannot hold is escaped on its own element only", async () => {
  const catalog = new DbCatalog({
    tables: { "a\\b": { comment: "x\0\\y", columns: { c: { type: "text" } } } },
  });
  const text = await catalog.toText("xml");
  ok(text.includes('<table name="a\\b">'), text);
  ok(text.includes('<comment escaped="TRUE">x\\u0000\\\\y</comment>'), text);
  equal(read(text).model, catalog.model);
});
