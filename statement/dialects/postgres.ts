import { postgresGrammar } from "./grammars.ts";
import { GdaError } from "../../utils/errors.ts";
import { POSTGRES_KEYWORDS, POSTGRES_RESERVED, wordSet } from "../../utils/keywords.ts";
import { identifierQuoting, standardString } from "./quoting.ts";
import type { Dialect } from "./types.ts";

const keywords = wordSet(POSTGRES_RESERVED, POSTGRES_KEYWORDS);

function quoteString(text: string): string {
  if (text.includes("\0")) {
    throw new GdaError("invalid_value", "Cannot write a NUL character in PostgreSQL text");
  }
  // The E form reads the same whatever standard_conforming_strings says.
  return text.includes("\\")
    ? `E${standardString(text.replaceAll("\\", "\\\\"))}`
    : standardString(text);
}

/** PostgreSQL's syntax. */
export const postgres: Dialect = {
  name: "postgres",
  family: "postgres",
  lexical: {
    identifierQuotes: '"',
    backslashEscapes: false,
    extendedStrings: true,
    nestedComments: true,
    openEndedComments: false,
    hashComments: false,
    versionedComments: false,
    digitNames: false,
    variables: false,
    operators: "any",
    placeholders: ["$1"],
    bodies: "flat",
    clientCommands: "backslash",
  },
  grammar: postgresGrammar,
  reserved: wordSet(POSTGRES_RESERVED),
  keywords,
  folding: "lower",
  placeholder: "$1",
  maxParameters: 65533,
  emptyList: "array",
  // Only ASCII letters fold in a UTF-8 database.
  foldIdentifier: (name) => name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
  ...identifierQuoting('"', /^[a-z_][a-z0-9_]*$/, keywords),
  quoteString,
  quoteBytes: (bytes) => `${quoteString(`\\x${bytes.toHex()}`)}::bytea`,
};
