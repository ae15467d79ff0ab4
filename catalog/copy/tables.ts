/** What a model leaves to be worked out about a table. */

import type { Column, ColumnType, Table } from "../../statement/schema/model.ts";
import { columnsOf, isKey, keyOf, primaryKeyOf } from "../../statement/schema/names.ts";

/** The tables that a table takes columns from. */
export function parentsOf(table: Table, all: ReadonlyMap<string, Table>): Table[] {
  return (table.partitionOf ? [table.partitionOf] : table.inherits ?? [])
    .flatMap((name) => all.get(keyOf(name)) ?? []);
}

/** A table's columns with those of its parents, which the model does not repeat. */
export function allColumns(table: Table, all: ReadonlyMap<string, Table>): Column[] {
  const inherited = parentsOf(table, all).flatMap((parent) => allColumns(parent, all));
  return [...new Map([...inherited, ...table.columns].map((it) => [it.name, it])).values()];
}

/** The columns that name a row: the primary key's, or else a unique key's. */
export function rowKey(table: Table, all: ReadonlyMap<string, Table>): string[] {
  const key = primaryKeyOf(table) ?? table.constraints.find(isKey) ??
    table.indexes.find(({ unique }) => unique);
  const [parent] = parentsOf(table, all);
  return !key && parent ? rowKey(parent, all) : columnsOf(key);
}

/** Whether a column's values can be large enough that fewer rows should be read at a time. */
export function isBulky({ type: { kind, size } }: Column): boolean {
  return kind === "binary" && size === undefined;
}

/** Whether a type can number rows. */
export function isInteger({ kind }: ColumnType): boolean {
  return kind === "smallint" || kind === "integer" || kind === "bigint";
}
