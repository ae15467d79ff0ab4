import { GdaError } from "../../utils/errors.ts";
import type { Dialect } from "./types.ts";

/** The quoting functions of a dialect that quotes with `quote` and leaves `bare` names alone. */
export function identifierQuoting(
  quote: string,
  bare: RegExp,
  keywords: ReadonlySet<string>,
): Pick<Dialect, "quoteIdentifier" | "quoteIdentifierIfNeeded"> {
  const quoteIdentifier = (name: string): string => {
    if (typeof name !== "string" || name.includes("\0")) {
      throw new GdaError(
        "invalid_argument",
        `Cannot use ${JSON.stringify(name)} as a name: it must be text with no NUL character`,
      );
    }
    return quote + name.replaceAll(quote, quote + quote) + quote;
  };
  return {
    quoteIdentifier,
    quoteIdentifierIfNeeded: (name) =>
      typeof name === "string" && bare.test(name) && !keywords.has(name.toUpperCase())
        ? name
        : quoteIdentifier(name),
  };
}

/** A string literal in which only the quote is special. */
export function standardString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** Bytes as `X'…'`. */
export function hexLiteral(bytes: Uint8Array): string {
  return `X'${bytes.toHex()}'`;
}
