import { DbCatalog, defineCatalog } from "../../catalog/mod.ts";
import { equal, throwsWith } from "../support/assert.ts";

const column = (c) => defineCatalog({ tables: { t: { columns: { c } } } }).tables[0].columns[0];

Deno.test("default is a value, never SQL", () => {
  for (
    const [type, value, sql] of [
      ["text", "CURRENT_TIMESTAMP", "'CURRENT_TIMESTAMP'"],
      ["text", "'; --", "'''; --'"],
      ["text", "", "''"],
      ["text", null, "NULL"],
      ["integer", 0, "0"],
      ["bigint", 2n ** 62n, "4611686018427387904"],
      ["decimal(8,2)", "0.10", "0.10"],
      ["boolean", false, "FALSE"],
      ["binary", new Uint8Array([0, 255]), "X'00ff'"],
      ["json", { a: [1] }, `'{"a":[1]}'`],
      ["json", "a", `'"a"'`],
      ["date", Temporal.PlainDate.from("2025-01-31"), "'2025-01-31'"],
      ["timestamp", new Date(1500), "'1970-01-01 00:00:01.500000'"],
      [
        "timestamptz",
        Temporal.Instant.from("2025-01-31T00:00+01:00"),
        "'2025-01-30 23:00:00+00:00'",
      ],
    ]
  ) {
    equal(column({ type, default: value }).default, sql);
  }
  equal(column({ type: "timestamp", defaultSql: "now()" }).default, "now()");
});

Deno.test("a mistake in a definition is named by its path", () => {
  for (
    const [definition, message] of [
      [
        { type: "timestamp", default: "now()" },
        /^tables\.t\.columns\.c\.default: expected a date.*"defaultSql"/,
      ],
      [{ type: "integer", default: 1.5 }, "expected a whole number"],
      [{ type: "text", default: "a", defaultSql: "'a'" }, "found both"],
      [{ type: "text", primarykey: true }, 'Did you mean "primaryKey"?'],
      [{ type: "txet" }, /^tables\.t\.columns\.c\.type: unknown type/],
      [{ type: "text", notNull: "yes" }, "expected true or false"],
      ["text", "expected an object for this column"],
    ]
  ) {
    throwsWith("invalid_catalog", () => column(definition), message);
  }
  const columns = { b: { type: "text" }, 1: { type: "text" } };
  throwsWith(
    "invalid_catalog",
    () => defineCatalog({ tables: { t: { columns } } }),
    "out of its order",
  );
  throwsWith("invalid_catalog", () => defineCatalog({ tabels: {} }), 'Did you mean "tables"?');
  throwsWith("invalid_catalog", () => defineCatalog({ tables: [] }), "names as keys");
});

Deno.test("a catalog is built step by step, and checked when it is used", () => {
  const id = { type: "integer", primaryKey: true };
  const author_id = { type: "integer", references: "author" };
  const catalog = new DbCatalog().appendTable("book", { columns: { id, author_id } });
  throwsWith("invalid_catalog", () => catalog.model, 'the table "author"');
  const more = {
    columns: { name: { type: "text", unique: true } },
    indexes: [{ columns: ["name"] }],
  };
  catalog.appendTable("author", { columns: { id } }).extendTable("author", more)
    .appendView("v", { definition: "SELECT 1" });
  equal(
    catalog.model,
    defineCatalog({
      tables: {
        book: { columns: { id, author_id } },
        author: { ...more, columns: { id, ...more.columns } },
      },
      views: { v: { definition: "SELECT 1" } },
    }).model,
  );
  equal(catalog.getTable({ name: "author" })?.columns.length, 2);
  throwsWith("undefined_table", () => catalog.extendTable("autor", {}), 'Did you mean "author"?');
});
