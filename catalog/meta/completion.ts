/** Completes a word of SQL from the names in a store. */

import type { Executor } from "../../providers/types.ts";
import type { Dialect } from "../../statement/dialects/mod.ts";
import { identifierKey } from "../../utils/identifiers.ts";

/** A name as it is typed: bare, or in quotes that may not be closed yet. */
const PART = /"((?:[^"]|"")*)"?|`((?:[^`]|``)*)`?|[^."`]*/y;

const UNQUALIFIED = `
  SELECT NULL, table_name FROM _tables WHERE table_short_name = table_name
  UNION SELECT NULL, column_name FROM _columns NATURAL JOIN _tables WHERE table_short_name = table_name
  UNION SELECT '.', schema_name FROM _schemata`;
const QUALIFIED = `
  SELECT NULL, table_name FROM _tables WHERE table_schema = :owner
  UNION SELECT NULL, column_name FROM _columns NATURAL JOIN _tables
  WHERE :owner IN (table_short_name, table_full_name)`;

/** The offsets at which each part of a dotted word starts. */
function partStarts(word: string): number[] {
  const starts = [0];
  for (PART.lastIndex = 0; PART.test(word) && word[PART.lastIndex] === ".";) {
    starts.push(++PART.lastIndex);
  }
  return starts;
}

/** The word that ends a text, with the names that qualify it. */
export function lastWord(text: string): string {
  let start = 0;
  let quote = "";
  for (let at = 0; at < text.length; at++) {
    if (quote) quote = text[at] === quote ? "" : quote;
    else if ("\"`'".includes(text[at])) quote = text[at];
    else if (!/[\w$.\x80-\uffff]/.test(text[at])) start = at + 1;
  }
  return text.slice(start);
}

/**
 * What a word could become: the names of tables, columns and schemas, ready to put in SQL.
 *
 * @param db The store's database.
 * @param word The start of a name, perhaps after `table.` or `schema.`.
 * @param dialect The syntax of the described database.
 * @param spell Gives the store's spelling of a dotted name.
 */
export async function completions(
  db: Executor,
  word: string,
  dialect: Dialect,
  spell: (name: string) => string,
): Promise<string[]> {
  const start = partStarts(word).at(-1)!;
  const qualifier = word.slice(0, start);
  if (/^\.|\.\.$/.test(qualifier)) return [];
  PART.lastIndex = start;
  const [typed, doubled, backed] = PART.exec(word)!;
  if (PART.lastIndex < word.length) return [];
  const quoted = doubled?.replaceAll('""', '"') ?? backed?.replaceAll("``", "`");
  const prefix = (quoted ?? typed).toLowerCase();
  const { rows } = await db.query<[string | null, string]>(
    start === 0 ? UNQUALIFIED : QUALIFIED,
    start === 0 ? undefined : { owner: spell(qualifier.slice(0, -1)) },
    { rows: "array" },
  );
  return rows.flatMap(([dot, stored]) => {
    const name = identifierKey(stored);
    if (!name.toLowerCase().startsWith(prefix)) return [];
    const quote = quoted === undefined ? dialect.quoteIdentifierIfNeeded : dialect.quoteIdentifier;
    return qualifier + quote(name) + (dot ?? "");
  }).sort();
}
