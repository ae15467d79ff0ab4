import type { Dialect } from "../dialects/types.ts";
import type { Token } from "./token.ts";

/** A token that was read under other string rules, as a dialect spells it. */
export function respell({ kind, value }: Token, written: string, dialect: Dialect): string {
  if (kind === "quoted" && written[0] === '"') return dialect.quoteIdentifier(value);
  const differs = kind === "string" && /^['"]/.test(written) && written.includes("\\");
  return differs ? dialect.quoteString(value) : written;
}
