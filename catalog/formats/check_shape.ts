/** Checks plain data against a {@link Shape}, and copies it in the model's own form. */

import { didYouMean } from "../../utils/suggest.ts";
import { copyPlace, fail, type Path, type Place, placeOf, quote, setPlace } from "../places.ts";
import { type Draft, type Field, oneOf, type Shape, shapeOf } from "./fields.ts";

/** Whether a value is an object other than a list. */
export function isRecord(value: unknown): value is Draft {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The place of a field. Data from code has none recorded, so a path stands in. */
function within(parent: object, key: string | number, place: Place | undefined): Place | undefined {
  return placeOf(parent, key) ?? (Array.isArray(place) ? [...place as Path, key] : place);
}

function placed<T extends object>(original: object, copy: T, place: Place | undefined): T {
  return placeOf(original) ? copyPlace(original, copy) : setPlace(copy, place);
}

function checkItem(item: unknown, shapes: readonly Shape[], place: Place | undefined): Draft {
  const shape = isRecord(item) ? shapeOf(shapes, item) : shapes[0];
  if (shape) return checkRecord(item, shape, place);
  const { kind } = item as Draft;
  const kinds = shapes.map(({ kind }) => kind!);
  if (kind === undefined && kinds.length === 1) return checkRecord(item, shapes[0], place);
  fail(
    within(item as Draft, "kind", place),
    `expected ${oneOf(kinds.map(quote))} for "kind", found ${quote(kind)}.` +
      didYouMean(String(kind ?? ""), kinds),
  );
}

function checkField(key: string, value: unknown, field: Field, place: Place | undefined): unknown {
  const refuse = (expected: string, hint = "") =>
    fail(place, `expected ${expected} for "${key}", found ${quote(value)}.${hint}`);
  const textAt = (parent: object, at: string | number, item: unknown) =>
    typeof item === "string"
      ? item
      : fail(within(parent, at, place), `expected text in "${key}", found ${quote(item)}.`);
  switch (field.is) {
    case "flag":
      return typeof value === "boolean" ? value || undefined : refuse("true or false");
    case "integer":
      return Number.isSafeInteger(value) ? value : refuse("a whole number");
    case "digits":
      if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
      return typeof value === "string" && /^[+-]?\d+$/.test(value)
        ? value
        : refuse("a whole number, in quotes if it passes 2^53,");
    case "choice":
      return field.values.includes(value as string)
        ? value
        : refuse(oneOf(field.values.map(quote)), didYouMean(String(value), field.values));
    case "record":
      return checkRecord(value, field.shape, place);
    case "settings": {
      if (!isRecord(value)) return refuse("an object");
      const entries = Object.entries(value).map(([name, item]) => [
        name,
        typeof item === "number" || typeof item === "boolean"
          ? String(item)
          : textAt(value, name, item),
      ]);
      return entries.length > 0 ? Object.fromEntries(entries) : undefined;
    }
    case "names":
    case "list": {
      if (!Array.isArray(value)) return refuse("a list");
      const items = Array.from(
        value,
        (item, at) =>
          field.is === "list"
            ? checkItem(item, field.shapes, within(value, at, place))
            : textAt(value, at, item),
      );
      return items.length > 0 || field.required ? placed(value, items, place) : undefined;
    }
    default:
      return typeof value === "string" ? value : refuse("text");
  }
}

/** Refuses a key that is not among those known. */
export function checkKeys(
  record: Draft,
  known: readonly string[],
  what: string,
  place: Place | undefined,
): void {
  const unknown = Object.keys(record).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  fail(
    within(record, unknown, place),
    `unknown key ${quote(unknown)} in this ${what}.${didYouMean(unknown, known)} ` +
      `Expected ${oneOf(known)}.`,
  );
}

/** A checked copy of a record, with its fields in order and without those that say nothing. */
export function checkRecord(value: unknown, shape: Shape, place: Place | undefined): Draft {
  if (!isRecord(value)) {
    fail(place, `expected an object for this ${shape.name}, found ${quote(value)}.`);
  }
  place = placeOf(value) ?? place;
  checkKeys(value, Object.keys(shape.fields).concat(shape.kind ? "kind" : []), shape.name, place);
  const copy: Draft = placed(value, shape.kind ? { kind: shape.kind } : {}, place);
  for (const [key, field] of Object.entries(shape.fields)) {
    if (value[key] !== undefined && value[key] !== null) {
      const checked = checkField(key, value[key], field, within(value, key, place));
      if (checked !== undefined) copy[key] = checked;
    } else if (field.required) {
      if (field.is === "list" || field.is === "names") copy[key] = [];
      else fail(place, `expected the key "${key}" in this ${shape.name}.`);
    }
  }
  return copy;
}
