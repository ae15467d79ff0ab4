import { GdaError } from "../../utils/errors.ts";
import type { Dialect } from "../dialects/types.ts";
import { isWordCode, type ParameterSpec } from "../lexer/token.ts";
import { ArrayValue, JsonValue, SqlSource } from "../template.ts";
import { type CompiledQuery, compileQuery, type Slot } from "./compile.ts";
import { checkValue, labelOf, type ParameterKind } from "./value_types.ts";

/** An object that looks values up by name, such as a `ParameterSet`. */
export abstract class ParameterSource {
  /** The value to bind for a name, or `undefined` if it has none. */
  abstract valueFor(name: string): unknown;
}

/** Values for a statement: an array by position, or an object, `Map` or `ParameterSet` by name. */
export type ParameterValues = readonly unknown[] | object;

/** One statement as it goes to the server. */
export interface BoundQuery {
  /** The text, with the dialect's placeholders. */
  readonly sql: string;
  /** One value for each placeholder. None is `undefined`. */
  readonly values: unknown[];
  /** For each value, the kind of its declared type, if it has one. */
  readonly kinds: (ParameterKind | undefined)[];
  /** For each value, its parameter. */
  readonly specs: ParameterSpec[];
  /** The statement's first few words and symbols, in upper case; empty if there is no statement. */
  readonly keywords: readonly string[];
}

/** The value given for a name, or `undefined`. */
export function lookUp(given: ParameterValues | undefined, name: string): unknown {
  if (given === undefined) return undefined;
  if (Array.isArray(given)) return given[Number(name) - 1];
  if (given instanceof ParameterSource) return given.valueFor(name);
  if (given instanceof Map) return given.get(name);
  if (name in Object.prototype && !Object.hasOwn(given, name)) return undefined;
  return (given as Record<string, unknown>)[name];
}

function invalid(message: string): never {
  throw new GdaError("invalid_argument", message);
}

function checkShape(compiled: CompiledQuery, given: ParameterValues | undefined): void {
  if (given === undefined) return;
  if (typeof given !== "object" || given === null) {
    invalid(`Cannot bind parameters: expected an array or an object, found ${typeof given}`);
  }
  if (!Array.isArray(given)) return;
  const named = compiled.parameters.find((spec) => !spec.positional && !/^\d+$/.test(spec.name));
  if (named && given.length > 0) {
    invalid(`Cannot bind ${labelOf(named)} from an array: pass an object`);
  }
  const wanted = compiled.parameters.reduce((most, spec) => Math.max(most, +spec.name || 0), 0);
  if (given.length > wanted) {
    invalid(`Cannot bind ${given.length} values: the statement takes ${wanted}`);
  }
}

/** A long-form parameter's default, as SQL. */
export function defaultSql(spec: ParameterSpec, dialect: Dialect): string | undefined {
  return spec.default?.kind === "string"
    ? dialect.quoteString(spec.default.text)
    : spec.default?.text;
}

/** `IN` over no values, which is false even for NULL. */
export function emptyListSql(dialect: Dialect, negated: boolean, width: number): string {
  if (dialect.emptyList === "array" && width === 1) return negated ? "<> ALL('{}')" : "= ANY('{}')";
  if (dialect.emptyList === "array") return `${negated ? "<> ALL" : "= ANY"}('{}'::record[])`;
  const list = dialect.emptyList === "parentheses"
    ? ""
    : `SELECT ${Array(width).fill("NULL").join(", ")} FROM (SELECT 1) AS nothing WHERE 1 = 0`;
  return `${negated ? "NOT IN" : "IN"} (${list})`;
}

class Binder {
  readonly values: unknown[] = [];
  readonly kinds: (ParameterKind | undefined)[] = [];
  readonly specs: ParameterSpec[] = [];
  readonly #numbered: boolean;
  #sent: Map<ParameterSpec, string> | undefined;

  constructor(dialect: Dialect) {
    this.#numbered = dialect.placeholder === "$1";
  }

  #add({ spec, type }: Slot, value: unknown): string {
    checkValue(spec, type, value);
    const wraps = type?.kind === "json" && value !== null && !(value instanceof JsonValue) &&
      !(value instanceof ArrayValue);
    this.values.push(wraps ? new JsonValue(value) : value);
    this.kinds.push(type?.kind);
    this.specs.push(spec);
    return this.#numbered ? `$${this.values.length}` : "?";
  }

  one(slot: Slot, value: unknown): string {
    if (slot.quantified && Array.isArray(value)) value = new ArrayValue(value);
    if (!this.#numbered || slot.hole !== -1) return this.#add(slot, value);
    // One number for a name, so that the server sees a repeated expression as the same one.
    let placeholder = (this.#sent ??= new Map()).get(slot.spec);
    if (!placeholder) this.#sent.set(slot.spec, placeholder = this.#add(slot, value));
    return placeholder;
  }

  list(slot: Slot, items: readonly unknown[]): string {
    return Array.from(items, (item) => {
      if (slot.width === 1) return this.#add(slot, item);
      if (!Array.isArray(item) || item.length !== slot.width) {
        throw new GdaError(
          "invalid_value",
          `Cannot bind ${labelOf(slot.spec)}: each item must be an array of ${slot.width} values`,
        );
      }
      return `(${Array.from(item, (value) => this.#add(slot, value)).join(", ")})`;
    }).join(", ");
  }
}

/** Replaces a slot: gives the span of text to drop and what to write there. */
function fill(
  slot: Slot,
  value: unknown,
  binder: Binder,
  dialect: Dialect,
): { start: number; end: number; text: string; plain: boolean } {
  const { start, end, whole, spec } = slot;
  if (value === undefined && spec.default) {
    return { start, end, text: defaultSql(spec, dialect)!, plain: false };
  }
  const items = slot.width > 0 && value instanceof Set ? [...value] : value;
  if (slot.width === 0 || !Array.isArray(items)) {
    return { start, end, text: binder.one(slot, value), plain: true };
  }
  if (items.length > 0) {
    const list = binder.list(slot, items);
    return { start, end, text: whole?.parenthesised === false ? `(${list})` : list, plain: false };
  }
  if (!whole) invalid(`Cannot bind ${labelOf(spec)}: an empty array must be the whole IN list`);
  return { ...whole, text: emptyListSql(dialect, whole.negated, slot.width), plain: false };
}

/**
 * Readies one statement for a server: checks the values, and writes the dialect's placeholders.
 * Nothing else in the text changes, and the parser is not used.
 */
export function bindQuery(
  source: string | SqlSource,
  given: ParameterValues | undefined,
  dialect: Dialect,
): BoundQuery {
  const query = source instanceof SqlSource ? source.toQuery(dialect) : undefined;
  const carried = query?.values ?? [];
  const compiled = compileQuery(query ? query.text : source as string, dialect, carried.length > 0);
  const { text, slots, keywords } = compiled;
  if (compiled.statements > 1) {
    invalid(`Cannot run ${compiled.statements} statements as one: use executeScript`);
  }
  checkShape(compiled, given);

  const binder = new Binder(dialect);
  const fills = slots.map((slot) => {
    const value = slot.hole === -1 ? lookUp(given, slot.spec.name) : carried[slot.hole];
    return fill(slot, value, binder, dialect);
  });
  const { values, kinds, specs } = binder;
  if (values.length > dialect.maxParameters) {
    throw new GdaError(
      "limit_exceeded",
      `Cannot bind ${values.length} values: ${dialect.name} takes at most ${dialect.maxParameters}`,
    );
  }
  const plain = fills.every((filled) => filled.plain);
  let sql = plain ? compiled.plain : undefined;
  if (sql === undefined) {
    sql = "";
    let at = 0;
    for (const { start, end, text: written } of fills) {
      // A placeholder must not join a neighbouring word or another placeholder.
      const before = isWordCode(text.charCodeAt(start - 1)) || (start === at && at > 0) ? " " : "";
      sql += text.slice(at, start) + before + written +
        (isWordCode(text.charCodeAt(end)) ? " " : "");
      at = end;
    }
    sql += text.slice(at);
    if (plain) compiled.plain = sql;
  }
  return { sql, values, kinds, specs, keywords };
}
