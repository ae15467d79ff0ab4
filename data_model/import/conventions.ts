import { isInteger, isNumeric } from "../../utils/values.ts";
import type { DataColumn } from "../column.ts";
import { readings, textOf } from "./cells.ts";
import type { ReadFileOptions, SourceRow } from "./source.ts";
import type { Convention } from "./spellings.ts";

/** The conventions that a column's cells show: 31/01/2025 can only be day first. */
function evidence(sample: readonly SourceRow[], index: number, { kind }: DataColumn): Convention[] {
  const found = new Set<Convention>();
  for (const { cells } of sample) {
    const text = textOf(cells[index]);
    if (text === undefined) continue;
    const possible = readings(text.trim(), kind).filter(([, plain]) => plain !== undefined);
    if (possible.length === 1) found.add(possible[0][0]);
  }
  return [...found];
}

/**
 * How each of a file's columns writes numbers or dates: as the options say, or as its own cells
 * show, or as all the other columns agree. `columns` has the target of each, if it has one.
 */
export function findConventions(
  sample: readonly SourceRow[],
  columns: readonly (DataColumn | undefined)[],
  options: ReadFileOptions,
  delimiter?: string,
): (Convention | undefined)[] {
  const shown = columns.map((column, index) => column ? evidence(sample, index, column) : []);
  return columns.map((column, index) => {
    if (!column) return undefined;
    const isNumber = isNumeric(column.kind);
    const given = isNumber ? options.decimal : options.dateOrder;
    if (given) return given;
    // If the column shows both, the first holds, and the first cell against it is refused.
    if (shown[index].length > 0) return shown[index][0];
    const others = [...new Set(shown.flat())].filter((found) => isNumber === (found.length === 1));
    if (others.length > 0) return others.length === 1 ? others[0] : undefined;
    // 1.234 is a plain decimal, except in the files of places that write 1234 that way. 1,234 is
    // in doubt everywhere.
    const hasComma = sample.some(({ cells }) => textOf(cells[index])?.includes(","));
    return isNumber && !isInteger(column.kind) && delimiter !== ";" && !hasComma ? "." : undefined;
  });
}
