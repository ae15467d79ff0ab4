import type { Table } from "../statement/schema/model.ts";
import { columnsOf, primaryKeyOf } from "../statement/schema/names.ts";
import { valueToText } from "../utils/values.ts";
import type { RowValues } from "./rows.ts";

/** A foreign key from a table to itself, as positions in a row. */
export interface SelfReference {
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** A table's foreign keys to itself, among the named columns. */
export function selfReferences(
  table: Table | undefined,
  names: readonly (string | undefined)[],
): SelfReference[] {
  const positions = (list: readonly string[]) => list.map((name) => names.indexOf(name));
  return (table?.constraints ?? []).flatMap((key) => {
    if (key.kind !== "foreign" || key.table.name !== table!.name) return [];
    if (key.table.schema !== table!.schema) return [];
    const target = key.references?.length ? key.references : columnsOf(primaryKeyOf(table!));
    const [from, to] = [positions(key.columns), positions(target)];
    return [...from, ...to].includes(-1) ? [] : [{ from, to }];
  });
}

/** The items in their order, but with each moved ahead of the first that refers to it. */
export function parentsFirst<T>(
  items: readonly T[],
  references: readonly SelfReference[],
  valuesOf: (item: T) => RowValues,
): readonly T[] {
  if (references.length === 0) return items;
  const keyOf = (item: T, positions: readonly number[]) => {
    const values = positions.map((at) => valuesOf(item)[at]);
    return values.every((value) => value != null) ? values.map(valueToText).join("\0") : undefined;
  };
  const indexes = references.map(({ to }) => new Map(items.map((item) => [keyOf(item, to), item])));
  const seen = new Set<T>();
  const sorted: T[] = [];
  for (const item of items) {
    // A chain can be as long as the table, which is too deep to recurse.
    for (const path = seen.has(item) ? [] : [item]; path.length > 0;) {
      const child = path.at(-1)!;
      seen.add(child);
      const parent = references.map(({ from }, at) => {
        const key = keyOf(child, from);
        return key === undefined ? undefined : indexes[at].get(key);
      }).find((found) => found !== undefined && !seen.has(found));
      if (parent === undefined) sorted.push(path.pop()!);
      else path.push(parent);
    }
  }
  return sorted;
}
