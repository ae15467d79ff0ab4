import { sqliteGrammar } from "./grammars.ts";
import { SQLITE_KEYWORDS, SQLITE_RESERVED, wordSet } from "../../utils/keywords.ts";
import { hexLiteral, identifierQuoting, standardString } from "./quoting.ts";
import type { Dialect } from "./types.ts";

const keywords = wordSet(SQLITE_KEYWORDS);

/** SQLite's syntax. */
export const sqlite: Dialect = {
  name: "sqlite",
  family: "sqlite",
  lexical: {
    identifierQuotes: '"`[',
    backslashEscapes: false,
    extendedStrings: false,
    nestedComments: false,
    openEndedComments: true,
    hashComments: false,
    versionedComments: false,
    digitNames: false,
    variables: false,
    operators: ["->>", "->", "||", "<<", ">>", "<=", ">=", "<>", "!=", "=="],
    placeholders: ["?", "?1", "$1", "@name", "$name"],
    bodies: "flat",
    clientCommands: "dot",
  },
  grammar: sqliteGrammar,
  reserved: wordSet(SQLITE_RESERVED),
  keywords,
  folding: "none",
  placeholder: "?",
  maxParameters: 32766,
  emptyList: "parentheses",
  foldIdentifier: (name) => name,
  ...identifierQuoting('"', /^[A-Za-z_]\w*$/, keywords),
  // SQLite stops reading a statement at a NUL character.
  quoteString: (text) =>
    text.includes("\0")
      ? `(${text.split("\0").map(standardString).join(" || char(0) || ")})`
      : standardString(text),
  quoteBytes: hexLiteral,
};
