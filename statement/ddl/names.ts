import type { Dialect } from "../dialects/types.ts";
import type { Name, OptionValue } from "./nodes.ts";

/** The name that the engine stores: a bare word folded as it folds them, any other as it is. */
export function exactName(name: Name, dialect: Dialect): string {
  return typeof name === "string" ? name : dialect.foldIdentifier(name.bare);
}

/** An option's value as text, with no quotes around a string; empty when it has none. */
export function optionText(value: OptionValue | undefined): string {
  return typeof value === "object" ? value.sql : String(value ?? "");
}

/** Whether a word can be written without quotes, whatever its case. */
export function readsBare(word: string, dialect: Dialect): boolean {
  const lower = word.toLowerCase();
  return /^\w+$/.test(word) && dialect.quoteIdentifierIfNeeded(lower) === lower;
}
