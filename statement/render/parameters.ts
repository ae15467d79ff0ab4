import { GdaError } from "../../utils/errors.ts";
import { textToAlphanum } from "../../utils/escapes.ts";
import type { Dialect } from "../dialects/types.ts";
import { readShortForm } from "../lexer/parameter_syntax.ts";
import type { ParameterSpec } from "../lexer/token.ts";
import { defaultSql } from "../parameters/bind.ts";

/**
 * How parameters are written: as they were `declared`, in libgda's `short` or `long` form, as
 * `:name` (`colon`), `$1` (`dollar`), `?1` (`numbered`) or `?` (`question`), or as their `values`.
 */
export type ParameterStyle =
  | "declared"
  | "short"
  | "long"
  | "colon"
  | "dollar"
  | "numbered"
  | "question"
  | "values";

/** The form with a comment of attributes, which can say everything about a parameter. */
export function longForm(spec: ParameterSpec, dialect: Dialect): string {
  const quote = (text: string): string => {
    if (typeof text === "string" && !text.includes("\0")) {
      return `"${text.replace(/["\\]/g, "\\$&")}"`;
    }
    throw new GdaError(
      "invalid_argument",
      "Cannot write a parameter: its name, type and description must be text with no NUL character",
    );
  };
  // PostgreSQL's E'…' takes no declaration after it, so there the default keeps plain quotes.
  const plain = spec.default?.kind === "string" && !dialect.lexical.backslashEscapes;
  const start = plain ? `'${spec.default.text.replaceAll("'", "''")}'` : defaultSql(spec, dialect);
  let text = `${start ?? "##"} /* name:${quote(spec.name)}`;
  if (spec.type !== undefined) text += ` type:${quote(spec.type)}`;
  if (spec.description !== undefined) text += ` descr:${quote(spec.description)}`;
  return `${text}${spec.nullable ? " nullok:true" : ""} */`;
}

/** `##id::int`, or the long form for a name or type that it cannot hold. */
function shortForm(spec: ParameterSpec, dialect: Dialect): string {
  const text = spec.type === undefined
    ? `##${spec.name}`
    : `##${spec.name}::${spec.type}${spec.nullable ? "::NULL" : ""}`;
  const read = readShortForm(text, 0);
  const same = read?.end === text.length && read.spec.name === spec.name &&
    read.spec.type === spec.type && read.spec.nullable === spec.nullable;
  return same ? text : longForm(spec, dialect);
}

/** Writes each parameter in the briefest form that the dialect reads back the same. */
export function declaredForm(dialect: Dialect): (spec: ParameterSpec) => string {
  let highest = 0;
  return (spec) => {
    if (spec.default || spec.description !== undefined) return longForm(spec, dialect);
    if (spec.positional && /^\d+$/.test(spec.name)) {
      const { placeholders } = dialect.lexical;
      const number = Number(spec.name);
      if (number === highest + 1 && placeholders.includes("?")) return (highest++, "?");
      const mark = placeholders.includes("?1") ? "?" : placeholders.includes("$1") ? "$" : "";
      // Where ? cannot be numbered, writing it out of turn would swap the values.
      if (!mark) return longForm(spec, dialect);
      highest = Math.max(highest, number);
      return mark + spec.name;
    }
    const simple = spec.type === undefined && spec.nullable && /^[A-Za-z_]\w*$/.test(spec.name);
    return simple ? `:${spec.name}` : shortForm(spec, dialect);
  };
}

/** Writes parameters in a style. The numbered styles give each occurrence its own number. */
export function parameterWriter(
  style: Exclude<ParameterStyle, "values">,
  dialect: Dialect,
): (spec: ParameterSpec) => string {
  let count = 0;
  switch (style) {
    case "declared":
      return declaredForm(dialect);
    case "short":
      return (spec) => shortForm(spec, dialect);
    case "long":
      return (spec) => longForm(spec, dialect);
    case "colon":
      return ({ name }) =>
        `:${/^[A-Za-z_]\w*$/.test(name) ? name : textToAlphanum(name).replace(/^\d|^$/, "_$&")}`;
    case "dollar":
      return () => `$${++count}`;
    case "numbered":
      return () => `?${++count}`;
    case "question":
      return () => "?";
  }
  throw new GdaError(
    "invalid_argument",
    `Unknown parameter style "${style}": expected declared, short, long, colon, dollar, numbered, question or values`,
  );
}
