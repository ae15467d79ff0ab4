// Random portable schemas, and random edits of them that their rows always satisfy.

import * as fc from "fast-check";
import { type Column, type Constraint, DbCatalog, type Index, type Table } from "../../mod.ts";

/** Each line of types can hold the values of the one before it, as the same text. */
const LINES = [
  {
    types: [{ kind: "smallint" }, { kind: "integer" }, { kind: "bigint" }, {
      kind: "varchar",
      size: 30,
    }],
    value: (n: number) => n,
    usual: "'3'",
  },
  {
    types: [{ kind: "varchar", size: 20 }, { kind: "varchar", size: 60 }],
    value: (n: number) => `it's ${n} \\ é`,
    usual: "'a''b'",
  },
  {
    types: [{ kind: "decimal", size: 6, scale: 2 }, { kind: "decimal", size: 12, scale: 2 }],
    value: (n: number) => `${n}.25`,
    usual: "1.5",
  },
  { types: [{ kind: "date" }], value: (n: number) => `2020-01-${10 + n}`, usual: "'2001-02-03'" },
] as const;

const traits = fc.record({
  width: fc.nat(3),
  required: fc.boolean(),
  hasDefault: fc.boolean(),
  rule: fc.constantFrom("none", "none", "unique", "index", "descending", "check", "view"),
  comment: fc.constantFrom(undefined, "it's"),
});
const column = fc.record({ line: fc.nat(LINES.length - 1), sparse: fc.boolean(), traits });
const edit = fc.constantFrom("keep", "keep", "change", "change", "change", "rename", "drop");
const table = fc.record({
  columns: fc.array(fc.record({ column, edit, next: traits }), { minLength: 1, maxLength: 5 }),
  added: fc.array(column, { maxLength: 2 }),
  parent: fc.tuple(fc.option(fc.nat(2)), fc.option(fc.nat(2))),
  wideKey: fc.boolean(),
  reversed: fc.boolean(),
  fate: fc.constantFrom("keep", "keep", "keep", "keep", "rename", "drop", "add"),
});

type Of<A> = A extends fc.Arbitrary<infer T> ? T : never;
type Field = Of<typeof column> & { name: string; was?: string; filled?: boolean };
interface Shape {
  name: string;
  was?: string;
  fields: Field[];
  parent?: string;
  wide: boolean;
}

/** A schema and its next version. */
export const histories = fc.array(table, { minLength: 1, maxLength: 3 }).map((tables) => {
  const nameOf = (at: number, later: boolean) =>
    `${later && tables[at].fate === "rename" ? "New " : "t"}${at}`;
  const exists = (at: number, later: boolean) =>
    tables[at] && tables[at].fate !== (later ? "drop" : "add");
  const side = (later: boolean) =>
    tables.flatMap(({ columns, added, parent, reversed, fate }, at): Shape[] => {
      if (!exists(at, later)) return [];
      const fields = columns.flatMap(({ column, edit, next }, place): Field[] => {
        const name = `c${place}`;
        if (!later || edit === "keep") return [{ ...column, name, was: name }];
        const traits = { ...next, width: Math.max(next.width, column.traits.width) };
        return edit === "drop"
          ? []
          : [{ ...column, traits, name: edit === "rename" ? `Re ${place}` : name, was: name }];
      });
      if (later) {
        fields.push(...added.map((each, place) => ({ ...each, name: `n${place}`, filled: true })));
      }
      // Rows are loaded in the tables' order, and a new parent has none.
      const target = parent[Number(later)] ?? Infinity;
      const usable = later
        ? exists(target, true) && (tables[target].fate !== "add" || fate === "add")
        : target <= at && exists(target, false);
      return [{
        name: nameOf(at, later),
        was: fate === "add" ? undefined : nameOf(at, false),
        fields: later && reversed ? fields.reverse() : fields,
        parent: usable ? nameOf(target, later) : undefined,
        wide: later && tables[0].wideKey,
      }];
    });
  return [side(false), side(true)];
});

const KEYS = [1, 2, 3];

function valueOf({ line, sparse }: Field, key: number) {
  return sparse && key === 2 ? null : LINES[line].value(key);
}

function tableOf({ name, was, fields, parent, wide }: Shape): Table {
  const keyType = { kind: wide ? "bigint" : "integer" } as const;
  const columns: Column[] = [{ name: "id", type: keyType }, { name: "parent_id", type: keyType }];
  const constraints: Constraint[] = [{ kind: "primary", parts: [{ column: "id" }] }];
  const indexes: Index[] = [];
  if (parent) {
    constraints.push({
      kind: "foreign",
      columns: ["parent_id"],
      table: { name: parent },
      references: ["id"],
      onDelete: "cascade",
    });
  }
  for (const field of fields) {
    const { width, required, hasDefault, rule, comment } = field.traits;
    const { types, usual } = LINES[field.line];
    const notNull = required && !field.sparse;
    columns.push(JSON.parse(JSON.stringify({
      name: field.name,
      renamedFrom: field.was === field.name ? undefined : field.was,
      type: types[Math.min(width, types.length - 1)],
      notNull: notNull || undefined,
      default: hasDefault ? usual : undefined,
      fill: field.filled && notNull && !hasDefault ? usual : undefined,
      comment,
    })));
    const parts = [{ column: field.name }];
    if (rule === "unique") {
      constraints.push({
        kind: "unique",
        parts: field.filled ? [...parts, { column: "id" }] : parts,
      });
    }
    if (rule === "check") {
      constraints.push({
        kind: "check",
        expression: `"${field.name}" IS NOT NULL OR id IN (1, 2, 3)`,
      });
    }
    if (rule === "index") indexes.push({ parts });
    if (rule === "descending") {
      indexes.push({ name: `${name} ${field.name}`, parts: [{ ...parts[0], descending: true }] });
    }
  }
  return { name, columns, constraints, indexes, ...was && was !== name && { renamedFrom: was } };
}

export function catalogOf(shapes: Shape[]): DbCatalog {
  const views = shapes.flatMap(({ name, fields }) => {
    const shown = fields.filter(({ traits }) => traits.rule === "view").map((it) => `"${it.name}"`);
    return shown.length === 0 ? [] : [
      { name: `over ${name}`, definition: `SELECT * FROM "of ${name}" WHERE id > 0` },
      { name: `of ${name}`, definition: `SELECT id, ${shown.join(", ")} FROM "${name}"` },
    ];
  });
  return DbCatalog.fromModel({ tables: shapes.map(tableOf), views });
}

export function rowsOf({ fields }: Shape) {
  return KEYS.map((id) => ({
    id,
    parent_id: 1,
    ...Object.fromEntries(fields.map((it) => [it.name, valueOf(it, id)])),
  }));
}

/** For each table that survives, a query of its surviving columns and what it must give. */
export function survivors(before: Shape[], after: Shape[], quote: (name: string) => string) {
  return after.filter(({ was }) => before.some(({ name }) => name === was)).map(
    ({ name, fields }) => {
      const kept = fields.filter(({ was }) => was);
      return {
        query: `SELECT ${["id", "parent_id", ...kept.map((it) => quote(it.name))]} FROM ${
          quote(name)
        } ORDER BY id`,
        rows: KEYS.map((id) => [
          `${id}`,
          "1",
          ...kept.map((it) => valueOf(it, id)?.toString() ?? null),
        ]),
      };
    },
  );
}
