import { GdaError } from "../../utils/errors.ts";
import { didYouMean } from "../../utils/suggest.ts";
import { type GdaType, knownTypeNames, resolveType } from "../../utils/type_names.ts";
import { expectedOf, typeMismatch } from "../../utils/values.ts";
import type { ParameterSpec } from "../lexer/token.ts";
import { ArrayValue } from "../template.ts";

/** What a parameter's declared type accepts. */
export type ParameterType = Pick<GdaType, "kind" | "range">;

/**
 * Stands for a column's default, in a builder or in the values given to
 * `Statement.rewriteDefaults`.
 */
export const DEFAULT: unique symbol = Symbol("DEFAULT");

/** How messages name a parameter. */
export function labelOf(spec: ParameterSpec): string {
  return spec.positional ? `parameter ${spec.name}` : `parameter "${spec.name}"`;
}

/** The type that a parameter declares, if any. Throws if the name is not a type's. */
export function typeOf(spec: ParameterSpec): ParameterType | undefined {
  if (spec.type === undefined) return undefined;
  const type = resolveType(spec.type);
  if (type) return type;
  throw new GdaError(
    "invalid_argument",
    `Unknown type "${spec.type}" for ${labelOf(spec)}${didYouMean(spec.type, knownTypeNames())}`,
  );
}

/** Says what a value is without quoting text, which may be a secret. */
function describe(value: unknown): string {
  if (typeof value === "number" || typeof value === "bigint") return `the number ${value}`;
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object") return `a ${typeof value}`;
  const name = value?.constructor?.name;
  return name && name !== "Object" ? `a ${name}` : "an object";
}

/** Throws unless a value suits a parameter. An item of a list or array is checked the same way. */
export function checkValue(
  spec: ParameterSpec,
  type: ParameterType | undefined,
  value: unknown,
): void {
  const refuse = (reason: string): never => {
    const code = value === undefined ? "missing_parameter" : "invalid_value";
    throw new GdaError(code, `Cannot bind ${labelOf(spec)}: ${reason}`);
  };
  if (value === undefined) refuse("it has no value, or its value is undefined (use null for NULL)");
  if (value === DEFAULT) {
    refuse("no engine binds a column's default, so call rewriteDefaults first");
  }
  if (typeof value === "function" || typeof value === "symbol") refuse(`it is a ${typeof value}`);
  if (value === null && !spec.nullable) refuse("it does not accept null");
  if (!type) return;
  if (value instanceof ArrayValue) {
    for (const item of value.values.flat(6)) if (item !== null) checkValue(spec, type, item);
    return;
  }
  const reason = typeMismatch(value, type);
  if (reason === undefined) return;
  const numeric = typeof value === "number" || typeof value === "bigint";
  refuse(
    `its type is ${spec.type}: ${
      numeric ? reason : `expected ${expectedOf(type.kind)}, got ${describe(value)}`
    }`,
  );
}
