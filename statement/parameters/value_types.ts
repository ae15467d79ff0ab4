import { GdaError } from "../../utils/errors.ts";
import type { ParameterSpec } from "../lexer/token.ts";
import { ArrayValue, JsonValue } from "../template.ts";

/** The family of values that a parameter's declared type stands for. */
export type ParameterKind =
  | "integer"
  | "float"
  | "decimal"
  | "boolean"
  | "text"
  | "binary"
  | "date"
  | "time"
  | "timestamp"
  | "json"
  | "other";

/** What a declared type accepts. */
export interface ParameterType {
  readonly kind: ParameterKind;
  /** The accepted values, in words. */
  readonly expected: string;
  accepts(value: unknown): boolean;
}

function integer(bits: number, signed: boolean): ParameterType {
  const min = signed ? -(2n ** BigInt(bits - 1)) : 0n;
  const max = 2n ** BigInt(signed ? bits - 1 : bits) - 1n;
  return {
    kind: "integer",
    expected: `an integer from ${min} to ${max}`,
    accepts: (value) =>
      (typeof value === "bigint" || Number.isSafeInteger(value)) &&
      (value as number) >= min && (value as number) <= max,
  };
}

const matches = (value: unknown, pattern: RegExp): boolean =>
  typeof value === "string" && pattern.test(value);
const isDate = (value: unknown): boolean => value instanceof Date && !isNaN(value.getTime());

// Text is accepted for dates and times, since what Temporal cannot hold is read as text.
const DAY = String.raw`\d{4,7}-(0\d|1[0-2])-([0-2]\d|3[01])`;
const CLOCK = String.raw`:[0-5]\d(:[0-6]\d(\.\d+)?)? ?(Z|[+-]\d\d(:?\d\d){0,2})?`;
const DATE = new RegExp(`^(${DAY}( BC)?|-?infinity)$`);
const TIME = new RegExp(`^-?\\d{1,3}${CLOCK}$`);
const TIMESTAMP = new RegExp(`^(${DAY}([T ][0-2]\\d${CLOCK})?( BC)?|-?infinity)$`);
const DECIMAL = /^([+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|NaN|[+-]?Infinity)$/i;

const TYPES: Readonly<Record<string, ParameterType>> = {
  "char gchar tinyint": integer(8, true),
  "uchar guchar": integer(8, false),
  "short gshort gdashort smallint int2": integer(16, true),
  "ushort gushort gdaushort": integer(16, false),
  "int gint int4": integer(32, true),
  "uint guint": integer(32, false),
  "int64 gint64 long glong bigint int8 integer": integer(64, true),
  "uint64 guint64 ulong gulong": integer(64, false),
  "float gfloat double gdouble real float4 float8": {
    kind: "float",
    expected: "a number",
    accepts: (value) => typeof value === "number",
  },
  "numeric gdanumeric decimal": {
    kind: "decimal",
    expected: "a number, a bigint or a decimal as text",
    accepts: (value) =>
      typeof value === "number" || typeof value === "bigint" || matches(value, DECIMAL),
  },
  "boolean gboolean bool": {
    kind: "boolean",
    expected: "true or false",
    accepts: (value) => typeof value === "boolean",
  },
  "string gchararray text gdatext varchar": {
    kind: "text",
    expected: "a string",
    accepts: (value) => typeof value === "string",
  },
  "binary gdabinary blob gdablob bytea": {
    kind: "binary",
    expected: "a Uint8Array",
    accepts: (value) => value instanceof Uint8Array,
  },
  "date gdate": {
    kind: "date",
    expected: "a Temporal.PlainDate, a Date or text such as 2024-12-31",
    accepts: (value) =>
      value instanceof Temporal.PlainDate || isDate(value) || matches(value, DATE),
  },
  "time gdatime": {
    kind: "time",
    expected: "a Temporal.PlainTime or text such as 23:59:00",
    accepts: (value) => value instanceof Temporal.PlainTime || matches(value, TIME),
  },
  "timestamp gdatimestamp gdatetime datetime timestamptz": {
    kind: "timestamp",
    expected: "a Temporal.PlainDateTime, Instant or ZonedDateTime, a Date or ISO 8601 text",
    accepts: (value) =>
      value instanceof Temporal.PlainDateTime || value instanceof Temporal.Instant ||
      value instanceof Temporal.ZonedDateTime || isDate(value) || matches(value, TIMESTAMP),
  },
  "json jsonb": {
    kind: "json",
    expected: "a JSON value",
    accepts: (value) => typeof value !== "function" && typeof value !== "symbol",
  },
  "uuid": {
    kind: "other",
    expected: "a UUID as text",
    accepts: (value) => matches(value, /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i),
  },
  "interval": {
    kind: "other",
    expected: "a Temporal.Duration or an interval as text",
    accepts: (value) => value instanceof Temporal.Duration || typeof value === "string",
  },
  "point gdageometricpoint": {
    kind: "other",
    expected: "a point as text, such as (1,2)",
    accepts: (value) => matches(value, /^\([^,()]+,[^,()]+\)$/),
  },
  "null gdanull": { kind: "other", expected: "null", accepts: () => false },
};

const byName = new Map(
  Object.entries(TYPES).flatMap(([names, type]) => names.split(" ").map((name) => [name, type])),
);

/** How messages name a parameter. */
export function labelOf(spec: ParameterSpec): string {
  return spec.positional ? `parameter ${spec.name}` : `parameter "${spec.name}"`;
}

/** The type that a parameter declares, if any. Throws if the name is not a type's. */
export function typeOf(spec: ParameterSpec): ParameterType | undefined {
  if (spec.type === undefined) return undefined;
  const type = byName.get(spec.type.toLowerCase());
  if (type) return type;
  throw new GdaError(
    "invalid_argument",
    `Unknown type "${spec.type}" for ${labelOf(spec)}: expected one such as int, int64, double, ` +
      "numeric, boolean, string, binary, date, time, timestamp, json or uuid",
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

/** Throws unless a value suits a parameter. An element of a list or array is checked the same way. */
export function checkValue(
  spec: ParameterSpec,
  type: ParameterType | undefined,
  value: unknown,
): void {
  if (value === undefined) {
    throw new GdaError(
      "missing_parameter",
      `Cannot bind ${
        labelOf(spec)
      }: it has no value, or its value is undefined (use null for NULL)`,
    );
  }
  if (value === null) {
    if (spec.nullable) return;
    throw new GdaError("invalid_value", `Cannot bind ${labelOf(spec)}: it does not accept null`);
  }
  if (!type || (type.kind === "json" && value instanceof JsonValue)) return;
  if (value instanceof ArrayValue) {
    for (const item of value.values.flat(6)) if (item !== null) checkValue(spec, type, item);
  } else if (!type.accepts(value)) {
    throw new GdaError(
      "invalid_value",
      `Cannot bind ${labelOf(spec)} of type ${spec.type}: expected ${type.expected}, ` +
        `found ${describe(value)}`,
    );
  }
}
