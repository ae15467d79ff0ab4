import type { Pair, SchemaDiff } from "../../statement/compare/pairs.ts";
import type { Table } from "../../statement/schema/model.ts";
import { labelOf } from "../../statement/schema/names.ts";

/** Dropped and added objects that are the only ones of their shape. */
function lookalikes<T>(pairs: readonly Pair<T>[], shape: (item: T) => string): [T, T][] {
  const dropped = Map.groupBy(pairs.flatMap(({ from, to }) => from && !to ? [from] : []), shape);
  if (dropped.size === 0) return [];
  const added = Map.groupBy(pairs.flatMap(({ from, to }) => to && !from ? [to] : []), shape);
  return [...dropped].flatMap(([key, gone]) => {
    const fresh = added.get(key) ?? [];
    return gone.length === fresh.length ? gone.map((item, at): [T, T] => [item, fresh[at]]) : [];
  });
}

function hint(label: string, from: string, to: string): string {
  return `${label} is dropped and "${to}" is added just like it. If that is a rename, keep the ` +
    `data by declaring it: renamedfrom="${from}", or -- @renamed from=${from} in SQL`;
}

/** Remarks on drops and adds that look like renames. A rename is never guessed. */
export function renameHints(diff: SchemaDiff): string[] {
  const columnNames = (table: Table): string =>
    table.columns.map(({ name }) => name).sort().join("\0");
  return [
    ...lookalikes<Table>(diff.tables, columnNames)
      .map(([from, to]) => hint(`Table "${labelOf(from)}"`, from.name, to.name)),
    ...diff.tables.flatMap(({ from: table, to, columns }) =>
      table && to
        ? lookalikes(columns, ({ type }) => type.native ?? type.kind)
          .map(([from, to]) => hint(`Column "${labelOf(table)}.${from.name}"`, from.name, to.name))
        : []
    ),
  ];
}
