import type { ErrorCode } from "./errors.ts";

/** The most text that a document's entities may add up to, unless the document is longer. */
const MAX_EXPANSION = 2 ** 20;
const MAX_NESTING = 16;

// Marks made of the two characters that no document can contain. The XML library stops at an
// empty replacement, and does not say whether a reference is in an attribute, where an entity's
// tabs and newlines become spaces.
const EMPTY = "\uFFFF";
const BLANK = "\uFFFE";

const PREDEFINED = new Map([["lt", "<"], ["gt", ">"], ["amp", "&"], ["quot", '"'], ["apos", "'"]]);

/** Why an entity cannot be expanded. The caller adds the position. */
export class EntityError extends Error {
  constructor(readonly code: ErrorCode, message: string) {
    super(message);
  }
}

/** An element's text without the marks that entities left. */
export function finishText(text: string): string {
  return text.replace(/[\uFFFE\uFFFF]/g, "");
}

/** An attribute's value without the marks that entities left. */
export function finishAttribute(value: string): string {
  return finishText(value.replace(/\uFFFE./gs, " "));
}

/** The general entities that a DOCTYPE declares: their text, or null for external ones. */
function declarations(document: string): Map<string, string | null> {
  const entities = new Map<string, string | null>();
  // The library has accepted the prolog by the time that it asks for an entity.
  const token =
    /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!ENTITY\s+([^\s%"']+)\s+(?:"([^"]*)"|'([^']*)')?|"[^"]*"|'[^']*'|(<[^!?])/gs;
  for (const [, name, double, single, root] of document.matchAll(token)) {
    if (root) break;
    if (name && !entities.has(name)) entities.set(name, double ?? single ?? null);
  }
  return entities;
}

function character(reference: string): string {
  const digits = /^#(?:x([\da-fA-F]+)|(\d+))$/.exec(reference);
  const code = !digits ? 0 : digits[1] ? parseInt(digits[1], 16) : Number(digits[2]);
  const valid = code === 9 || code === 10 || code === 13 || code >= 0x20 && code < 0xd800 ||
    code >= 0xe000 && code < 0xfffe || code >= 0x10000 && code <= 0x10ffff;
  if (!valid) throw new EntityError("syntax_error", `&${reference}; is not a character of XML`);
  return String.fromCodePoint(code);
}

/** Makes the function that gives the text of an entity declared in the document itself. */
export function entityResolver(document: string): (name: string) => string {
  const limit = Math.max(MAX_EXPANSION, document.length);
  let entities: Map<string, string | null> | undefined;
  let spent = 0;

  function expand(name: string, open: readonly string[]): string {
    const literal = (entities ??= declarations(document)).get(name);
    const refuse = (code: ErrorCode, reason: string) =>
      new EntityError(code, `the entity &${name}; ${reason}`);
    if (literal === undefined) throw refuse("syntax_error", "is not declared in this file");
    if (literal === null) {
      throw refuse("unsupported", "is external, and external entities are never loaded");
    }
    if (open.includes(name)) throw refuse("syntax_error", "refers to itself");
    if (open.length >= MAX_NESTING) {
      throw refuse("limit_exceeded", `is nested deeper than the limit of ${MAX_NESTING}`);
    }
    spent += literal.length;
    if (spent > limit) {
      throw refuse("limit_exceeded", `takes entity text past the limit of ${limit} characters`);
    }
    if (literal.includes("%")) {
      throw refuse("unsupported", "holds a parameter entity; write a percent sign as &#37;");
    }
    // XML expands character references twice: in the declaration, and again on use.
    const text = literal.replace(/&(#[^;&]*);/g, (_, reference) => character(reference));
    return text.replace(/&([^;&\s]+);|[<&\t\n\r]/g, (found, reference?: string) => {
      if (reference?.startsWith("#")) return character(reference);
      if (reference) return PREDEFINED.get(reference) ?? expand(reference, [...open, name]);
      if (found === "<") throw refuse("unsupported", "holds markup; only text is supported");
      if (found === "&") throw refuse("syntax_error", 'holds a bare "&"');
      return BLANK + found;
    });
  }

  return (name) => expand(name, []) || EMPTY;
}
