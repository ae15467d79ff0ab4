import { GdaError } from "../utils/errors.ts";
import type { ColumnKey } from "./column.ts";
import type { DataModel } from "./data_model.ts";
import { type Edit, type RowChange, type RowValues, toGiven } from "./rows.ts";

/** The input that sets one column. */
export function oneValue(model: DataModel<unknown>, column: ColumnKey, value: unknown): unknown[] {
  const index = model.columnIndex(column);
  if (value === undefined) {
    const { name } = model.columns[index];
    throw new GdaError("invalid_value", `Cannot set "${name}" to undefined: use null for NULL`);
  }
  return model.columns.map((_, at) => at === index ? value : undefined);
}

/** Checks changes against a model, and ties each to its row. */
export function toEdits(model: DataModel<unknown>, changes: readonly RowChange[]): Edit[] {
  const seen = new Set<number>();
  return changes.map((change) => {
    if (change.type === "insert") return { given: toGiven(model.columns, change.values) };
    const before = model.getValues(change.row);
    if (seen.has(change.row)) {
      throw new GdaError("invalid_argument", `Cannot change row ${change.row} twice in one call`);
    }
    seen.add(change.row);
    if (change.type === "update") return { before, given: toGiven(model.columns, change.values) };
    if (change.type === "delete") return { before };
    throw new GdaError("invalid_argument", "A change's type must be insert, update or delete");
  });
}

type RowEvent = readonly ["rowInserted" | "rowUpdated" | "rowRemoved", number];

/**
 * Makes edits in a list of rows. `results` has the new row of each insert and update. The events
 * are in an order in which each position is right after the ones before it.
 */
export function commit(
  rows: RowValues[],
  edits: readonly Edit[],
  results: readonly (RowValues | undefined)[],
): RowEvent[] {
  const changed = new Map(edits.map(({ before }, index) => [before, results[index]]));
  changed.delete(undefined);
  const events: RowEvent[] = [];
  if (changed.size > 0) {
    let kept = 0;
    for (const row of rows) {
      const result = changed.has(row) ? changed.get(row) : row;
      if (result !== row) events.push([result ? "rowUpdated" : "rowRemoved", kept]);
      if (result) rows[kept++] = result;
    }
    rows.length = kept;
  }
  edits.forEach(({ before }, index) => {
    if (!before) events.push(["rowInserted", rows.push(results[index]!) - 1]);
  });
  return events;
}
