import { genericGrammar } from "./grammars.ts";
import { GENERIC_RESERVED, POSTGRES_RESERVED, wordSet } from "../../utils/keywords.ts";
import { hexLiteral, identifierQuoting, standardString } from "./quoting.ts";
import type { Dialect } from "./types.ts";

const keywords = wordSet(GENERIC_RESERVED, POSTGRES_RESERVED, "delete insert set update values");

/** Standard SQL with the common extensions, for statements that belong to no one engine. */
export const generic: Dialect = {
  name: "generic",
  family: "generic",
  lexical: {
    identifierQuotes: '"`',
    backslashEscapes: false,
    extendedStrings: false,
    nestedComments: false,
    openEndedComments: false,
    hashComments: false,
    versionedComments: false,
    digitNames: false,
    variables: false,
    operators: ["->>", "!~*", "->", "||", "<<", ">>", "<=", ">=", "<>", "!=", "==", "~*", "!~"],
    placeholders: ["?", "?1", "$1"],
    bodies: "flat",
    clientCommands: "none",
  },
  grammar: genericGrammar,
  reserved: wordSet(GENERIC_RESERVED),
  keywords,
  folding: "none",
  placeholder: "?",
  maxParameters: 65535,
  emptyList: "subquery",
  foldIdentifier: (name) => name,
  ...identifierQuoting('"', /^[A-Za-z_]\w*$/, keywords),
  quoteString: standardString,
  quoteBytes: hexLiteral,
};
