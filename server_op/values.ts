import { GdaError } from "../utils/errors.ts";
import { didYouMean } from "../utils/suggest.ts";
import { resolveType } from "../utils/type_names.ts";
import { describeValue, expectedOf, readValue, typeMismatch } from "../utils/values.ts";
import type { SpecNode } from "./spec.ts";
import type { OperationValue } from "./types.ts";

/** A value as a node stores it. It is given in the node's type, or as text. */
export function convert(node: SpecNode, given: unknown, path: string): OperationValue {
  const refuse = (reason: string) => new GdaError("invalid_value", `Cannot set ${path}: ${reason}`);
  if (given === null) return null;
  if (given === undefined) throw refuse("the value is undefined. Use null to clear it");
  const type = resolveType(node.type ?? "string")!;
  const isText = typeof given === "string";
  if (node.secret && !isText) throw refuse("expected text");
  if (given === "") return node.blank ? "" : null;
  // An expiry can be on the server's clock or at an exact instant.
  const kinds = type.kind.startsWith("timestamp")
    ? ["timestamp", "timestamptz"] as const
    : [type.kind];
  let reason = `expected ${expectedOf(type.kind)}, got ${describeValue(given)}`;
  for (const kind of kinds) {
    const value = isText ? readValue(given, kind) : given;
    if (value === undefined) continue;
    const mismatch = typeMismatch(value, { kind, range: type.range });
    if (mismatch) reason = mismatch;
    else if (node.choices) return chosen(node.choices, String(value), refuse);
    else return value instanceof Date ? new Date(value) : value as OperationValue;
  }
  throw refuse(reason);
}

function chosen(
  choices: readonly string[],
  text: string,
  refuse: (reason: string) => GdaError,
): string {
  const choice = text.trim().replace(/\s+/g, " ").toUpperCase();
  if (choices.includes(choice)) return choice;
  const got = `${describeValue(text)}.${didYouMean(choice, choices)}`;
  throw refuse(`expected one of ${choices.join(", ")}, got ${got}`);
}
