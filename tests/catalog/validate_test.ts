import { DbCatalog } from "../../catalog/mod.ts";
import { equal, throwsWith } from "../support/assert.ts";

const id = { type: "integer", primaryKey: true };
const withTable = (table, rest = {}) =>
  new DbCatalog({
    ...rest,
    tables: { ...rest.tables, t: { ...table, columns: { id, ...table.columns } } },
  });
const refers = (references) => ({ columns: { other: { type: "integer", references } } });

Deno.test("a catalog that cannot hold together is refused", () => {
  for (
    const [table, message] of [
      [
        { columns: { again: { name: "id", type: "text" } } },
        'the column "id" of "t" is declared twice',
      ],
      [{ constraints: [{ kind: "primary", columns: ["id"] }] }, "a second primary key"],
      [{ constraints: [{ kind: "unique", columns: ["idd"] }] }, /column "idd".*Did you mean "id"/],
      [{ indexes: [{ columns: [] }] }, "has no columns"],
      [{ indexes: [{ columns: [{}] }] }, "either a column or an expression"],
      [{ indexes: [{ columns: ["id"], include: ["x"] }] }, 'names the column "x"'],
      [{ indexes: [{ name: "i", columns: ["id"] }, { name: "i", columns: ["id"] }] }, "twice"],
      [refers("nowhere"), 'the table "nowhere", which the catalog does not have'],
      [refers({ table: "t", column: "x" }), 'the column "x", which "t" does not have'],
      [
        { constraints: [{ kind: "foreign", columns: ["id", "id"], table: "t" }] },
        "has 1 columns, not 2",
      ],
      [{ columns: { c: { type: "text", autoIncrement: true } } }, "must be an integer"],
      [{ columns: { c: { type: "decimal(2,3)" } } }, "has the scale 3"],
      [{ columns: { c: { type: "varchar(0)" } } }, "cannot have the size 0"],
      [
        { columns: { c: { type: "text", generated: "'a'", default: "b" } } },
        "generated and have a default",
      ],
      [{ columns: { c: { type: "text", check: "c <> 'a" } } }, "is not closed"],
      [{ columns: { c: { type: "text", check: "1) OR (1" } } }, "parentheses do not match"],
      [{ columns: { c: { type: "text", defaultSql: "1; DROP TABLE x" } } }, "has a semicolon"],
      [{
        columns: { a: { type: "text", renamedFrom: "x" }, b: { type: "text", renamedFrom: "x" } },
      }, "second to be renamed"],
      [{ columns: { c: { type: "varchar", size: 9, native: "varchar(5)" } } }, "Change both"],
      [{ partitionOf: { name: "gone" } }, 'needs the table "gone"'],
    ]
  ) {
    throwsWith("invalid_catalog", () => withTable(table), message);
  }
  throwsWith(
    "invalid_catalog",
    () => withTable({}, { views: { t: { definition: "SELECT 1" } } }),
    "declared twice",
  );
});

Deno.test("every fault is listed, each with its place", () => {
  const error = throwsWith(
    "invalid_catalog",
    () => withTable({ ...refers("gone"), indexes: [{ columns: ["x"] }] }),
  );
  equal(error.message.split("\n").map((line) => line.split(":")[0]), [
    "tables.t.columns.other.references.table",
    "tables.t.indexes[0].columns[0]",
  ]);
});

Deno.test("a key may refer to what the scope leaves out, and only to that", () => {
  const users = refers({ table: { schema: "auth", name: "users" } });
  equal(withTable(users).tables.length, 1);
  equal(withTable(refers("legacy_a"), { scope: { exclude: ["legacy_*"] } }).tables.length, 1);
  equal(withTable(refers("old"), { scope: { exclude: ["public.old"] } }).tables.length, 1);
  throwsWith(
    "invalid_catalog",
    () => withTable(users, { schemas: [{ name: "auth" }] }),
    '"auth.users"',
  );
  throwsWith(
    "invalid_catalog",
    () => withTable(refers("old"), { scope: { exclude: ["audit.*"] } }),
    '"old"',
  );
});

Deno.test("case counts in a reference only where the engine says so", () => {
  const table = refers({ table: "T", column: "ID" });
  equal(withTable(table, { dialect: "sqlite" }).tables[0].constraints[1].table, { name: "T" });
  equal(withTable(table).tables[0].constraints[1].references, ["id"]);
  throwsWith("invalid_catalog", () => withTable(table, { dialect: "postgres" }), '"T"');
});

Deno.test("a child table has its parents' columns", () => {
  const child = (name) => ({
    tables: { child: { inherits: [{ name: "t" }], indexes: [{ columns: [name] }] } },
  });
  equal(withTable({}, child("id")).tables.length, 2);
  throwsWith("invalid_catalog", () => withTable({}, child("x")), 'the column "x"');
});
