// `node:sqlite` cuts text at a NUL character when it reads, and ends an iteration early instead
// of throwing. Both are invisible from outside, so a query is wrapped in SQL that shows them.

import { sqlite } from "../../statement/dialects/sqlite.ts";
import { tokensOf } from "../requests.ts";

/** Begins a text that was sent as JSON because it holds a NUL character. */
const MARK = `\uFDD0${crypto.randomUUID()}`;

/** A comparison with no affinity is the cheapest test for text: it sorts after numbers, before blobs. */
function holdsNul(value: string): string {
  return `+${value} >= '' COLLATE BINARY AND +${value} < x'' AND instr(${value}, char(0))`;
}

function whole(value: string): string {
  return `iif(${holdsNul(value)}, '${MARK}' || json_quote(${value}), ${value})`;
}

/**
 * As a subquery, a compound takes the affinity of its first part, and a REAL one would round the
 * other parts' integers. A first part with no rows, which could give text, leaves it none.
 */
function withoutAffinity(sql: string, width: number): string {
  if (!/union|except|intersect|values/i.test(sql)) return sql;
  let depth = 0;
  const outer = tokensOf(sql, sqlite).filter(({ key }) =>
    (depth += key === "(" ? 1 : key === ")" ? -1 : 0) === 0
  );
  if (!outer.some(({ key }) => /^(UNION|EXCEPT|INTERSECT|VALUES)$/.test(key))) return sql;
  const { start } = outer.find(({ key }) => key === "SELECT" || key === "VALUES")!;
  const empty = `SELECT ${Array(width).fill("''")} WHERE 0 UNION ALL `;
  return sql.slice(0, start) + empty + sql.slice(start);
}

function named(sql: string, width: number): { head: string; names: string[] } {
  const names = Array.from({ length: width }, (_, at) => `c${at}`);
  return { head: `WITH gda_rows(${names}) AS (${withoutAffinity(sql, width)})`, names };
}

/** An OFFSET stops SQLite from copying each expression, such as `random()`, into its guard. */
const ONCE = "(SELECT * FROM gda_rows LIMIT -1 OFFSET 0)";

/** The same rows, with text that holds a NUL marked. Stored columns can be read twice for free. */
export function guardedQuery(sql: string, width: number, allStored: boolean): string {
  const { head, names } = named(sql, width);
  return `${head} SELECT ${names.map((name) => `${whole(name)} AS ${name}`)} FROM ${
    allStored ? "gda_rows" : ONCE
  }`;
}

/** Like {@link guardedQuery}, then a row that {@link isLastRow} knows. */
export function terminatedQuery(sql: string, width: number): string {
  return `${guardedQuery(sql, width, false)} UNION ALL SELECT '${MARK}'${",0".repeat(width - 1)}`;
}

/** Whether a row is the one that proves that a terminated query ran to its end. */
export function isLastRow(row: readonly unknown[]): boolean {
  return row[0] === MARK;
}

/** An item of a RETURNING list, with text that holds a NUL marked. It is evaluated once. */
export function guardedItem(expression: string): string {
  return `(SELECT ${whole("gda_value")} FROM (SELECT ${expression} AS gda_value LIMIT 1 OFFSET 0))`;
}

/** Restores marked text. */
export function unmark<T>(raw: T): T | string {
  return typeof raw === "string" && raw.charCodeAt(0) === 0xFDD0 && raw.startsWith(MARK)
    ? JSON.parse(raw.slice(MARK.length))
    : raw;
}
