import type { Value } from "../providers/types.ts";
import { ArrayValue, JsonValue } from "../statement/template.ts";
import { GdaError } from "../utils/errors.ts";
import { encodeJson } from "../utils/json.ts";

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const MAX_DEPTH = 1000;

function refuse(reason: string): never {
  throw new GdaError("invalid_value", reason);
}

function iso<T extends Temporal.PlainDate | Temporal.PlainDateTime>(value: T): T {
  return value.calendarId === "iso8601" ? value : value.withCalendar("iso8601") as T;
}

function items(values: readonly unknown[], depth: number): Value[] {
  if (depth > MAX_DEPTH) refuse(`it is nested deeper than ${MAX_DEPTH}`);
  return Array.from(
    values,
    (item) =>
      Array.isArray(item) ? { type: "array", items: items(item, depth + 1) } : toValue(item),
  );
}

function objectValue(value: object, kind: string | undefined): Value {
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) refuse("it is an invalid Date");
    const instant = Temporal.Instant.fromEpochMilliseconds(value.getTime());
    return kind === "date" ? instant.toZonedDateTimeISO("UTC").toPlainDate() : instant;
  }
  if (value instanceof Temporal.Instant || value instanceof Temporal.PlainTime) return value;
  if (value instanceof Temporal.PlainDateTime || value instanceof Temporal.PlainDate) {
    return iso(value);
  }
  if (value instanceof Temporal.ZonedDateTime) return value.toInstant();
  if (value instanceof Temporal.Duration) {
    return { type: "interval", text: value.toString().replace(/(\.\d{6})\d+/, "$1") };
  }
  if (value instanceof JsonValue) return { type: "json", text: encodeJson(value.value) };
  if (value instanceof ArrayValue) return { type: "array", items: items(value.values, 0) };
  if (Array.isArray(value)) {
    return { type: "array", json: encodeJson(value), items: items(value, 0) };
  }
  if (value instanceof ArrayBuffer) return new Uint8Array(value.slice(0));
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) {
    return { type: "json", text: encodeJson(value) };
  }
  const name = value.constructor?.name || "class instance";
  return refuse(`a ${name} has no SQL type. Convert it, or wrap it in sql.json`);
}

/**
 * Checks a caller's value and copies it, so that a later change does not reach the server.
 * `kind` is what its parameter or column is known to hold. Errors give only the reason.
 */
export function toValue(value: unknown, kind?: string): Value {
  switch (typeof value) {
    case "string":
      if (kind === "decimal" && DECIMAL.test(value)) return { type: "decimal", text: value };
      return value.isWellFormed() ? value : refuse("it holds half of a surrogate pair");
    case "number":
      return kind === "double" || kind === "real" ? { type: "float", value } : value;
    case "bigint":
    case "boolean":
      return value;
    case "object":
      return value === null ? null : objectValue(value, kind);
    case "undefined":
      return refuse("it is undefined (use null for NULL)");
    default:
      return refuse(`a ${typeof value} has no SQL type`);
  }
}

/** An error with what was being done put before its message. */
export function during(action: string, error: unknown, position?: GdaError["position"]): unknown {
  if (!(error instanceof GdaError)) return error;
  const options = { cause: error.cause, position: position ?? error.position };
  return new GdaError(error.code, `${action}: ${error.message}`, options);
}
