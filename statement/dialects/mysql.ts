import { mariadbGrammar, mysqlGrammar } from "./grammars.ts";
import { MYSQL_KEYWORDS, MYSQL_RESERVED, wordSet } from "../../utils/keywords.ts";
import { hexLiteral, identifierQuoting, standardString } from "./quoting.ts";
import type { Dialect } from "./types.ts";

const keywords = wordSet(MYSQL_RESERVED, MYSQL_KEYWORDS);

/** MySQL's syntax. */
export const mysql: Dialect = {
  name: "mysql",
  family: "mysql",
  lexical: {
    identifierQuotes: "`",
    backslashEscapes: true,
    extendedStrings: false,
    nestedComments: false,
    openEndedComments: false,
    hashComments: true,
    versionedComments: true,
    skippedVersions: /^\/\*M|!99999/,
    digitNames: true,
    variables: true,
    operators: ["<=>", "->>", "->", "||", "&&", "<<", ">>", "<=", ">=", "<>", "!="],
    placeholders: ["?"],
    bodies: "nested",
    clientCommands: "delimiter",
  },
  grammar: mysqlGrammar,
  reserved: wordSet(MYSQL_RESERVED),
  keywords,
  folding: "none",
  placeholder: "?",
  maxParameters: 65535,
  emptyList: "subquery",
  foldIdentifier: (name) => name,
  // A leading underscore could make the name a character set introducer, as in _utf8.
  ...identifierQuoting("`", /^[A-Za-z]\w*$/, keywords),
  quoteString(text: string): string {
    // Quotes are doubled, never escaped, so the literal ends in the same place in either mode.
    return standardString(
      this.lexical.backslashEscapes ? text.replaceAll("\\", "\\\\").replaceAll("\0", "\\0") : text,
    );
  },
  quoteBytes: hexLiteral,
};

/** MariaDB's syntax: MySQL's, with its differences. */
export const mariadb: Dialect = {
  ...mysql,
  name: "mariadb",
  // MariaDB parted from MySQL before 5.7, and runs nothing marked for that or a later version.
  lexical: {
    ...mysql.lexical,
    skippedVersions: /^\/\*!(50[7-9]\d\d|5[1-9]\d{3}|[6-9]\d{4})$|!99999/,
  },
  grammar: mariadbGrammar,
};
