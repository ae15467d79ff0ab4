import { sqlite } from "../../statement/dialects/sqlite.ts";
import { columnTypeOf } from "../../statement/schema/types.ts";
import { isNumeric } from "../../utils/values.ts";
import { type Decoder, decoderOf, stored } from "../common/decode.ts";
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
  // Other engines send numbers as text. Here text is what was stored.
  const numeric = (options: RowOptions): Decoder => {
    const decode = decoderOf(kind, options, scale);
    return (raw) => typeof raw === "string" ? raw : decode(raw);
  };
  const decoder = isNumeric(kind) ? numeric : undefined;
  return { column: { name, kind, native: type, ...origin }, scale, decoder };
}
