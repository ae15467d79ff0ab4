import type { Dialect } from "../dialects/types.ts";
import type { Name, ObjectType, OptionValue } from "./nodes.ts";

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

/** The attributes of a role that are switched off by `NO` before their name. */
export const ROLE_FLAGS = [
  "superuser",
  "createdb",
  "createrole",
  "inherit",
  "login",
  "replication",
  "bypassrls",
] as const;

/** The types of object that SQL of their own identifies, in place of a name. */
export const SPELT_TYPES: ReadonlySet<ObjectType> = new Set<ObjectType>(
  ["cast", "operator", "operator class", "operator family", "transform", "large object"],
);
