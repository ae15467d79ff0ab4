/**
 * MySQL stores a table's expressions with backslash escapes, and reads them again in the mode of
 * whichever session opens the table. Under NO_BACKSLASH_ESCAPES such a table then cannot be
 * opened, or computes other values. MariaDB has no such fault.
 *
 * @module
 */

import type { SchemaDiff } from "../../../statement/compare/pairs.ts";
import { mapTableSql } from "../../../statement/compare/sql_sites.ts";
import { tokensOf } from "../../../statement/compare/sql_text.ts";
import type { Table } from "../../../statement/schema/model.ts";
import { GdaError } from "../../../utils/errors.ts";
import type { Facts } from "./facts.ts";
import { defaultSql } from "./nodes.ts";

const ESCAPED = ["'", "\\", "\n", "\r", "\0", "\x1a"];

function escapedStrings(table: Table | undefined, facts: Facts): string[] {
  const strings: string[] = [];
  if (!table) return strings;
  mapTableSql(table, (sql, { role, column }) => {
    const isStored = role === "default"
      ? defaultSql(table.columns.find(({ name }) => name === column)!, facts) !== sql
      : role !== "migration";
    for (const { kind, value } of isStored ? tokensOf(sql, facts.dialect) : []) {
      if (kind === "string" && ESCAPED.some((each) => value.includes(each))) strings.push(value);
    }
    return sql;
  });
  return strings;
}

/** Refuses to add an expression that the server's other sessions would misread. */
export function refuseMisread(diff: SchemaDiff, facts: Facts): void {
  if (!facts.misreadsEscapes) return;
  for (const { from, to } of diff.tables) {
    const known = escapedStrings(from, facts);
    const text = escapedStrings(to, facts).find((each) => !known.includes(each));
    if (text === undefined) continue;
    throw new GdaError(
      "unsupported",
      `Cannot use the text ${JSON.stringify(text)} in an expression of "${to!.name}": under ` +
        "NO_BACKSLASH_ESCAPES, MySQL misreads a stored quote, backslash or line end. " +
        "Write that character with CHAR(… USING utf8mb4)",
    );
  }
}
