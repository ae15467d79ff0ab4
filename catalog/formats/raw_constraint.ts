/** Reads libgda's `<constraint>`, which holds a table constraint as SQL. */

import { type Dialect, generic, postgres, sqlite } from "../../statement/dialects/mod.ts";
import type { Constraint } from "../../statement/schema/model.ts";
import { GdaError } from "../../utils/errors.ts";
import { fail, type Place, quote, setPlace } from "../places.ts";
import type { Draft } from "./fields.ts";
import { readSql } from "./sql.ts";

function place(record: Draft, at: Place | undefined): void {
  for (const value of Object.values(setPlace(record, at))) {
    if (typeof value === "object") place(value, at);
  }
}

/** The constraints that some SQL declares on a table with these columns. */
export function readConstraints(
  sql: string,
  columns: readonly string[],
  dialect: Dialect,
  at: Place | undefined,
): readonly Constraint[] {
  let reason: string | undefined;
  // In libgda only SQLite heeds the element, so a portable file may well use its syntax.
  for (const each of dialect === generic ? [sqlite, postgres] : [dialect]) {
    const declared = columns.map((name) => `${each.quoteIdentifier(name)} integer`).join(", ");
    try {
      const text = `CREATE TABLE t (${declared}, ${sql}\n)`;
      const { tables: [table, ...others] } = readSql([{ text }], { dialect: each }).model;
      const isOnlyConstraints = others.length === 0 && table.indexes.length === 0 &&
        table.columns.length === columns.length && table.constraints.length > 0;
      if (!isOnlyConstraints) continue;
      for (const constraint of table.constraints) place(constraint, at);
      return table.constraints;
    } catch (error) {
      if (!(error instanceof GdaError)) throw error;
      reason ??= error.message.split("\n")[0].replace(/^line \d+, column \d+: /, "");
    }
  }
  fail(
    at,
    `expected a CHECK, UNIQUE, PRIMARY KEY or FOREIGN KEY constraint, found ${quote(sql)}` +
      (reason ? `: ${reason}` : "."),
  );
}
