import { matchAt, type ParameterSpec } from "./token.ts";

/** A parameter found in text, and the offset after it. */
export interface Found {
  readonly spec: ParameterSpec;
  readonly end: number;
}

// libgda allows operator characters in a name, as in ##+0::int. We do too where a type follows to
// show where the name ends, but never in the type, so that ##a::int+1 is a sum.
const TYPED =
  /##((?:[\w$+\-.|@?\x80-\uffff]|:(?!:)){0,256})::(\w+)(?:::(n|null\w*|not_?null)\b)?/iy;
const UNTYPED = /##([+-]?[\w\x80-\uffff][\w$.\x80-\uffff]*)/y;

/** Reads `##name::type::null` at an offset. */
export function readShortForm(text: string, at: number): Found | undefined {
  const match = matchAt(TYPED, text, at) ?? matchAt(UNTYPED, text, at);
  if (!match) return undefined;
  const [whole, name, type, flag] = match;
  const nullable = flag !== undefined && !/^not/i.test(flag);
  return { spec: type ? { name, type, nullable } : { name, nullable }, end: at + whole.length };
}

const OPEN = /\s*\/\*/y;
const CLOSE = /\s*\*\//y;
const ATTRIBUTE =
  /\s*(name|type|descr|nullok):(?:"((?:[^"\\]|\\[^]|""){0,9999})"|'((?:[^'\\]|\\[^]|''){0,9999})'|([^\s*"'#;]+))/y;

/**
 * Reads the comment of the long form, after the `##` or the default that ends at `at`. A comment
 * that is anything but attributes with a name among them is an ordinary comment.
 */
export function readLongForm(
  text: string,
  at: number,
  fallback?: ParameterSpec["default"],
): Found | undefined {
  const open = matchAt(OPEN, text, at);
  if (!open) return undefined;
  let end = at + open[0].length;
  const attributes: Record<string, string | undefined> = {};
  for (let match; (match = matchAt(ATTRIBUTE, text, end)); end += match[0].length) {
    attributes[match[1]] = match[2]?.replace(/\\(["\\])|"(")/g, "$1$2") ??
      match[3]?.replace(/\\(['\\])|'(')/g, "$1$2") ?? match[4];
  }
  const close = matchAt(CLOSE, text, end);
  const { name, type, descr, nullok } = attributes;
  if (!close || name === undefined) return undefined;
  const spec: ParameterSpec = {
    name,
    ...(type !== undefined && { type }),
    nullable: /^t/i.test(nullok ?? ""),
    ...(descr !== undefined && { description: descr }),
    ...(fallback && { default: fallback }),
  };
  return { spec, end: end + close[0].length };
}
