import { readDate, readTime, readTimestamp } from "./dates.ts";
import { GdaError } from "./errors.ts";
import { encodeJson, parseJson } from "./json.ts";
import type { GdaType, TypeKind } from "./type_names.ts";

const INTEGER = /^[+-]?\d+$/;
/** A decimal number, as SQL writes one. */
export const DECIMAL: RegExp = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,6}))?$/i;
const NOT_FINITE = /^(?:([+-]?)inf(?:inity)?|nan)$/i;
/** What engines hold and Temporal cannot. It stays text. */
const BEYOND_TEMPORAL =
  /^(?:-?infinity|(?:\d{4}-00-\d\d|\d{4}-\d\d-00)(?: [\d:.]+)?|\d{4,}-\d\d-\d\d(?: [\d:.+-]+)? BC)$/;
const UUID = /^[\da-f]{8}(-?)[\da-f]{4}\1[\da-f]{4}\1[\da-f]{4}\1[\da-f]{12}$/i;

/** Whether values of a kind are numbers, exact or not. */
export function isNumeric(kind: TypeKind): boolean {
  return isInteger(kind) || kind === "decimal" || kind === "real" || kind === "double";
}

/** Whether values of a kind are whole numbers. */
export function isInteger(kind: TypeKind): boolean {
  return kind === "smallint" || kind === "integer" || kind === "bigint";
}

/** Whether a value is any of Temporal's. */
export function isTemporal(value: unknown): boolean {
  const tag = (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag];
  return typeof tag === "string" && tag.startsWith("Temporal.");
}

/**
 * A value as text that {@link valueFromText} reads back: ISO 8601 for dates and times, `\x` and
 * hex digits for bytes, JSON for arrays and objects.
 */
export function valueToText(value: NonNullable<unknown>): string {
  if (typeof value === "string") return value;
  if (typeof value !== "object") return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Uint8Array) return `\\x${value.toHex()}`;
  if (value instanceof Date) return JSON.parse(encodeJson(value));
  if (value instanceof Temporal.ZonedDateTime) return value.toString({ timeZoneName: "never" });
  return isTemporal(value) ? String(value) : encodeJson(value);
}

/** A value as an error message shows it: quoted if it is text, and cut if it is long. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  let text: string;
  try {
    text = typeof value === "function" ? "a function" : valueToText(value);
  } catch {
    return Object.prototype.toString.call(value).replace(/\[object (.*)\]/, "a value of type $1");
  }
  const cut = text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text;
  return typeof value === "string" ? JSON.stringify(cut) : cut;
}

function readStamp(text: string): Temporal.PlainDateTime | Temporal.ZonedDateTime | undefined {
  const [, year, rest] = /^(0000|[+-]\d{6})(-\d\d-\d\d(?:[T ][\d:.]+Z?)?)$/.exec(text) ?? [];
  if (year !== undefined) {
    // Temporal's own spelling of the years that libgda's dates lack. 2000 has every day.
    try {
      return readTimestamp(`2000${rest}`)?.with({ year: Number(year) }, { overflow: "reject" });
    } catch {
      return undefined;
    }
  }
  // People leave the seconds out, and put a space before the offset.
  return readTimestamp(
    text.replace(/([T ]\d\d?:\d\d)(?=$|[Z+-])/i, "$1:00")
      .replace(/(?<=\d) (?=[+-]\d\d(:?\d\d)?$)/, "").replace(/ UTC$/, "Z"),
  );
}

function readTemporal(text: string, kind: TypeKind): unknown {
  if (kind === "time") {
    const found = readTime(/^\d\d?:\d\d$/.test(text) ? `${text}:00` : text);
    if (found) return found.offset === undefined ? found.time : text;
    // MySQL's TIME is also a duration, and PostgreSQL's reaches 24:00:00.
    return /^-?\d{2,3}:[0-5]\d:[0-5]\d(\.\d+)?$/.test(text) ? text : undefined;
  }
  if (BEYOND_TEMPORAL.test(text)) return text;
  const stamp = readStamp(text);
  if (kind === "timestamptz") {
    return (stamp instanceof Temporal.PlainDateTime ? stamp.toZonedDateTime("UTC") : stamp)
      ?.toInstant();
  }
  // Dropping an offset or a time of day would change the value.
  if (!(stamp instanceof Temporal.PlainDateTime)) return undefined;
  if (kind === "timestamp") return stamp;
  return stamp.toPlainTime().equals("00:00") ? stamp.toPlainDate() : undefined;
}

/** Like {@link valueFromText}, with `undefined` for text that is not of the kind. */
export function readValue(text: string, kind: TypeKind): unknown {
  switch (kind) {
    case "smallint":
    case "integer":
    case "bigint":
      if (!INTEGER.test(text)) return undefined;
      return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : BigInt(text);
    case "decimal":
      return DECIMAL.test(text) || NOT_FINITE.test(text) ? text : undefined;
    case "real":
    case "double": {
      const special = NOT_FINITE.exec(text);
      if (special) return special[1] === undefined ? NaN : Number(`${special[1]}Infinity`);
      const parts = DECIMAL.exec(text);
      const value = Number(text);
      if (!parts || !Number.isFinite(value)) return undefined;
      return value === 0 && /[1-9]/.test(parts[2] + (parts[3] ?? "")) ? undefined : value;
    }
    case "boolean":
      if (/^(t|true|y|yes|on|1)$/i.test(text)) return true;
      return /^(f|false|n|no|off|0)$/i.test(text) ? false : undefined;
    case "binary":
      if (text === "") return new Uint8Array();
      return /^[\\0]x[\da-f]*$/i.test(text) && text.length % 2 === 0
        ? Uint8Array.fromHex(text.slice(2))
        : undefined;
    case "date":
      return readDate(text) ?? readTemporal(text, kind);
    case "time":
    case "timestamp":
    case "timestamptz":
      return readTemporal(text, kind);
    case "uuid":
      return UUID.test(text) ? text : undefined;
    case "json":
      try {
        return parseJson(text);
      } catch {
        return undefined;
      }
    default:
      return text;
  }
}

const EXPECTED: Partial<Record<TypeKind, string>> = {
  smallint: "a whole number",
  integer: "a whole number",
  bigint: "a whole number",
  decimal: "a decimal number",
  real: "a number",
  double: "a number",
  boolean: "true or false",
  binary: "bytes, which text gives as \\x and hex digits",
  date: "a date such as 2025-01-31",
  time: "a time such as 14:30:00",
  timestamp: "a date and time with no offset, such as 2025-01-31 14:30:00",
  timestamptz: "a date and time such as 2025-01-31T14:30:00Z",
  uuid: "a UUID",
  json: "JSON",
};

/** What a kind takes, in words that follow "expected". */
export function expectedOf(kind: TypeKind): string {
  return EXPECTED[kind] ?? "text";
}

/**
 * Reads text as the value that a column of that kind gives. Nothing is rounded or dropped: `1.5`
 * is no integer, and a time of day is no part of a date. An instant with no offset is in UTC.
 *
 * @example
 * ```ts
 * import { valueFromText } from "@gda/gda/utils";
 *
 * valueFromText("9007199254740993", "bigint"); // 9007199254740993n
 * valueFromText("2025-01-31", "date"); // a Temporal.PlainDate
 * ```
 */
export function valueFromText(text: string, kind: TypeKind): unknown {
  const value = readValue(text, kind);
  if (value !== undefined) return value;
  throw new GdaError(
    "invalid_value",
    `Cannot read ${describeValue(text)} as ${kind}: expected ${expectedOf(kind)}`,
  );
}

function isExactDouble(value: bigint): boolean {
  return Number.isFinite(Number(value)) && BigInt(Number(value)) === value;
}

function fitsKind(value: unknown, kind: TypeKind): boolean {
  const isText = typeof value === "string";
  const isValidDate = value instanceof Date && !Number.isNaN(value.getTime());
  if (isInteger(kind)) return typeof value === "bigint" || Number.isSafeInteger(value);
  switch (kind) {
    case "decimal":
      if (isText) return readValue(value, kind) !== undefined;
      return typeof value === "number" || typeof value === "bigint";
    case "real":
    case "double":
      return typeof value === "number" || typeof value === "bigint" && isExactDouble(value);
    case "boolean":
      return typeof value === "boolean";
    case "binary":
      return value instanceof Uint8Array;
    case "char":
    case "varchar":
    case "text":
      return isText;
    case "json":
    case "point":
    case "other":
      return value !== undefined;
  }
  if (isText) return readValue(value, kind) !== undefined;
  if (kind === "date") return isValidDate || value instanceof Temporal.PlainDate;
  if (kind === "time") return value instanceof Temporal.PlainTime;
  return kind !== "uuid" && (isValidDate || value instanceof Temporal.PlainDateTime ||
    value instanceof Temporal.Instant || value instanceof Temporal.ZonedDateTime);
}

/**
 * Why a value is not of a type, as `expected a whole number, got "x"`, or `undefined` if it is.
 * `null` is of every type. Decimals, dates, times and UUIDs may be given as their text.
 */
export function typeMismatch(
  value: unknown,
  { kind, range }: Pick<GdaType, "kind" | "range">,
): string | undefined {
  if (value === null) return undefined;
  if (!fitsKind(value, kind)) return `expected ${expectedOf(kind)}, got ${describeValue(value)}`;
  if (range && ((value as number) < range[0] || (value as number) > range[1])) {
    return `expected a whole number from ${range[0]} to ${range[1]}, got ${value}`;
  }
  return undefined;
}
