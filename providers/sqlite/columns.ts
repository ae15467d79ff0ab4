import { sqlite } from "../../statement/dialects/sqlite.ts";
import { columnTypeOf } from "../../statement/schema/types.ts";
import { stored } from "../common/decode.ts";
import type { Source } from "../common/rows.ts";
import type { RowOptions } from "../types.ts";
import type { Field } from "./engine.ts";

/** An expression's integers have 64 bits. */
const expression = (options: RowOptions) => options.bigint ? (raw: unknown) => raw : stored;

/** How to read a column: its declared type decides. */
export function sourceOf({ name, type, database, table, column }: Field): Source {
  const origin = table === null || column === null
    ? undefined
    : { origin: { ...database && database !== "main" && { schema: database }, table, column } };
  if (!type) return { column: { name, kind: "other", native: "", ...origin }, decoder: expression };
  const { kind, scale } = columnTypeOf(type, sqlite);
  return { column: { name, kind, native: type, ...origin }, scale };
}
