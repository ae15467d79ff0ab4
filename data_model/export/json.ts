import { cellJson, embedded, JsonText } from "../cell_text.ts";
import { type DataColumn, uniqueNames } from "../column.ts";
import type { Formatter } from "./format.ts";

function member(value: unknown, { kind }: DataColumn): string {
  if (value === null) return "null";
  let text = cellJson(value);
  if (value instanceof JsonText) {
    try {
      JSON.parse(text);
    } catch {
      // SQLite lets any text into a JSON column.
      return JSON.stringify(text);
    }
    // In valid JSON a line break is always white space.
    text = text.trim().replace(/[\r\n]+/g, " ");
  }
  return kind === "json" ? embedded(text) : text;
}

function objectWriter(columns: readonly DataColumn[]): (values: readonly unknown[]) => string {
  const keys = uniqueNames(columns).map((name) => `${JSON.stringify(name)}:`);
  return (values) => `{${values.map((value, at) => keys[at] + member(value, columns[at]))}}`;
}

/** An array of objects, one on each line. */
export function jsonFormatter(columns: readonly DataColumn[]): Formatter {
  const object = objectWriter(columns);
  return {
    start: () => "[",
    row: (values, index) => `${index === 0 ? "" : ","}\n  ${object(values)}`,
    end: (count) => count === 0 ? "]\n" : "\n]\n",
  };
}

/** One object on each line, and nothing else. */
export function ndjsonFormatter(columns: readonly DataColumn[]): Formatter {
  const object = objectWriter(columns);
  return { start: () => "", row: (values) => `${object(values)}\n`, end: () => "" };
}
