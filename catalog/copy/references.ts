/** Foreign keys on another engine, which may ask more of them than the source did. */

import { patch } from "../../statement/compare/data.ts";
import type { Column, ForeignKey, Table } from "../../statement/schema/model.ts";
import { columnsOf, isKey } from "../../statement/schema/names.ts";

const WIDTHS = ["smallint", "integer", "bigint", "decimal"];

function familyOf({ type: { kind } }: Column): string {
  return WIDTHS.includes(kind) ? "number" : kind === "varchar" ? "text" : kind;
}

type Pair = readonly [Column, Column];

/** Each column with the one that it refers to, or why the key cannot be made. */
function pairsOf(key: ForeignKey, table: Table, parent: Table | undefined): Pair[] | string {
  if (!parent) return `${key.table.name} is not copied`;
  const keys = [
    ...parent.constraints.filter(isKey),
    ...parent.indexes.filter((it) => it.unique && it.where === undefined),
  ];
  const wanted = JSON.stringify(key.references.toSorted());
  const isUnique = key.columns.length === key.references.length &&
    keys.some((it) =>
      it.parts.length === key.columns.length && JSON.stringify(columnsOf(it).sort()) === wanted
    );
  if (!isUnique) return `it does not refer to a unique key of ${parent.name}`;
  const pairs = key.columns.map((name, at): Pair => [
    table.columns.find((it) => it.name === name)!,
    parent.columns.find((it) => it.name === key.references[at])!,
  ]);
  return pairs.some(([a, b]) => familyOf(a) !== familyOf(b))
    ? `its columns and those of ${parent.name} have different types`
    : pairs;
}

/** Keeps the foreign keys that can be enforced, and widens integers so that both ends are alike. */
export function withSoundReferences(tables: readonly Table[], omitted: string[]): Table[] {
  const named = new Map(tables.map((table) => [table.name, table]));
  const linked: Pair[] = [];
  const kept = tables.map((table) => ({
    ...table,
    constraints: table.constraints.filter((it) => {
      if (it.kind !== "foreign") return true;
      const pairs = pairsOf(it, table, named.get(it.table.name));
      if (typeof pairs !== "string") return linked.push(...pairs);
      omitted.push(`foreign key of ${table.name} (${it.columns.join(", ")}): ${pairs}`);
      return false;
    }),
  }));
  const widened = new Map<Column, Column["type"]>();
  const typeOf = (column: Column) => widened.get(column) ?? column.type;
  const width = (column: Column): number => WIDTHS.indexOf(typeOf(column).kind);
  for (let changed = true; changed;) {
    changed = false;
    for (const [a, b] of linked) {
      const [narrow, wide] = width(a) < width(b) ? [a, b] : [b, a];
      if (width(a) === width(b) || (narrow.autoIncrement && width(wide) === 3)) continue;
      widened.set(narrow, typeOf(wide));
      changed = true;
    }
  }
  return kept.map((table) => ({
    ...table,
    columns: table.columns.map((column) => patch(column, { type: typeOf(column) })),
  }));
}
