import { taggedBytes } from "../../utils/json.ts";
import type { TypeKind } from "../../utils/type_names.ts";
import { readValue } from "../../utils/values.ts";
import { JsonText } from "../cell_text.ts";
import type { DataColumn } from "../column.ts";
import type { SourceRow } from "./source.ts";

const DAY = String.raw`\d{4}-\d\d-\d\d`;
const CLOCK = String.raw`\d\d:\d\d:\d\d(\.\d{1,6})?`;
/** Only spellings that lose nothing count: 007 and +44 stay text. */
const NUMBERS: readonly [TypeKind, RegExp][] = [
  ["bigint", /^(0|-?[1-9]\d{0,17})$/],
  ["decimal", /^-?(0|[1-9]\d*)\.\d+$/],
  ["boolean", /^(true|false)$/i],
];
const STAMPS: readonly [TypeKind, RegExp][] = [
  ["date", new RegExp(`^${DAY}$`)],
  ["timestamp", new RegExp(`^${DAY}[ T]${CLOCK}$`)],
  ["timestamptz", new RegExp(`^${DAY}[ T]${CLOCK}Z$`)],
];

function kindOf(cell: unknown): TypeKind {
  const match = (shapes: typeof NUMBERS, text: string) =>
    shapes.find(([kind, shape]) => shape.test(text) && readValue(text, kind) !== undefined)?.[0];
  if (!(cell instanceof JsonText)) return match([...NUMBERS, ...STAMPS], String(cell)) ?? "text";
  const { text } = cell;
  if (text[0] === '"') return match(STAMPS, JSON.parse(text)) ?? "text";
  if (text[0] === "{" || text[0] === "[") return taggedBytes(JSON.parse(text)) ? "binary" : "json";
  return match(NUMBERS, text) ?? "decimal";
}

/** A file's named columns, with a kind that holds all of the sample's cells where it states none. */
export function inferColumns(
  fields: readonly DataColumn[],
  sample: readonly SourceRow[],
): DataColumn[] {
  return fields.map((field, index): DataColumn => {
    if (field.kind !== "other") return field;
    const cells = sample.map(({ cells }) => cells[index]).filter((cell) => cell != null);
    const kinds = new Set(cells.map(kindOf));
    if (kinds.has("decimal")) kinds.delete("bigint");
    if (kinds.has("json")) return { ...field, kind: "json" };
    return { ...field, kind: kinds.size === 1 ? [...kinds][0] : "text" };
  }).filter(({ name }) => name !== "");
}
