/** Finds where the values of a JSON text are, which `JSON.parse` does not say. */

import { formatPosition, GdaError, positionAt } from "../../utils/errors.ts";
import type { ErrorCode, Position } from "../../utils/errors.ts";
import { type Place, setPlace } from "../places.ts";

const MAX_DEPTH = 64;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;

/**
 * Parses JSON into records and lists that remember their places. Unlike `JSON.parse`, it refuses a
 * repeated key, and every error has a line and column.
 */
export function parsePlacedJson(source: string, file?: string): unknown {
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  let at = 0;
  let line = 1;
  let lineStart = 0;

  function refuse(message: string, offset = at, code: ErrorCode = "syntax_error"): never {
    const position = positionAt(text, offset, file);
    const reason = `${formatPosition(position)}: not valid JSON: ${message}`;
    throw new GdaError(code, reason, { position });
  }

  function expected(what: string): never {
    const found = at < text.length ? JSON.stringify(text[at]) : "the end of the text";
    refuse(`expected ${what}, found ${found}`);
  }

  /** Moves to the next token, and gives its position. */
  function next(): Position {
    for (; text[at] === " " || text[at] === "\t" || text[at] === "\n"; at++) {
      if (text[at] === "\n") [line, lineStart] = [line + 1, at + 1];
    }
    const column = at - lineStart + 1;
    return file === undefined ? { line, column } : { file, line, column };
  }

  function accept(character: string): boolean {
    next();
    return text[at] === character && ++at > 0;
  }

  function string(): string {
    const start = at++;
    while (at < text.length && text[at] !== '"' && text[at] !== "\n") {
      at += text[at] === "\\" ? 2 : 1;
    }
    if (text[at++] !== '"') refuse("this string is not closed on its line", start);
    try {
      return JSON.parse(text.slice(start, at));
    } catch {
      refuse("this string has an unknown escape or a raw control character", start);
    }
  }

  function value(depth: number): unknown {
    const position = next();
    if (depth > MAX_DEPTH) {
      refuse(`values are nested deeper than the limit of ${MAX_DEPTH}`, at, "limit_exceeded");
    }
    if (text[at] === '"') return string();
    const close = accept("[") ? "]" : accept("{") ? "}" : undefined;
    if (!close) {
      SCALAR.lastIndex = at;
      const [scalar] = SCALAR.exec(text) ?? expected("a value");
      at += scalar.length;
      return JSON.parse(scalar);
    }
    const places = new Map<string | number, Place>();
    const entries: [string | number, unknown][] = [];
    while (entries.length === 0 ? !accept(close) : accept(",")) {
      const place = next();
      let key: string | number = entries.length;
      if (close === "}") {
        const start = at;
        key = text[at] === '"' ? string() : expected("a key in double quotes");
        if (places.has(key)) refuse(`the key ${JSON.stringify(key)} is given twice`, start);
        if (!accept(":")) expected('":"');
      }
      places.set(key, place);
      entries.push([key, value(depth + 1)]);
    }
    if (entries.length > 0 && !accept(close)) expected(`"," or "${close}"`);
    const made = close === "}" ? Object.fromEntries(entries) : entries.map(([, item]) => item);
    return setPlace(made, position, places);
  }

  const result = value(0);
  next();
  return at === text.length ? result : expected("the end of the text");
}
