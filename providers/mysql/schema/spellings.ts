/**
 * Asks the server how it would write SQL back: an expression through a temporary table, and a
 * view's query through the optimizer's trace of it, as there are no temporary views.
 *
 * @module
 */

import type { SqlSite } from "../../../statement/compare/sql_sites.ts";
import { replaceTokens } from "../../../statement/compare/sql_text.ts";
import type * as Ddl from "../../../statement/ddl/nodes.ts";
import { parseDdlText } from "../../../statement/ddl/parse.ts";
import { tableFromDdl } from "../../../statement/schema/from_ddl.ts";
import type { Column, Table, View } from "../../../statement/schema/model.ts";
import { GdaError } from "../../../utils/errors.ts";
import { run, textRows } from "../../common/schema/session.ts";
import type { SqlOwner } from "../../migrator.ts";
import type { Executor } from "../../types.ts";
import { withoutIntroducers } from "./equivalence.ts";
import type { Facts } from "./facts.ts";
import { defaultSql } from "./nodes.ts";

const PROBE = "gda_probe";

async function expressionSpelling(
  session: Executor,
  sql: string,
  { role, column }: SqlSite,
  table: Table,
  facts: Facts,
): Promise<string | undefined> {
  const { dialect } = facts;
  const quote = (name: string): string => dialect.quoteIdentifier(name);
  const definition = (each: Column): string => {
    const base = `${quote(each.name)} ${each.type.native}${
      each.collation ? ` COLLATE ${each.collation}` : ""
    }`;
    if (each.name !== column) return base;
    return role === "generated"
      ? `${base} AS (${sql})`
      : `${base} NULL DEFAULT ${defaultSql({ ...each, default: sql }, facts)}`;
  };
  // The table's own name may qualify a column, but not in the copy.
  const local = replaceTokens(
    sql,
    dialect,
    (token, at, tokens) =>
      (token.value === table.name && tokens[at + 1]?.key === ".") ||
        (token.key === "." && tokens[at - 1].value === table.name)
        ? ""
        : undefined,
  );
  const extra = role === "condition"
    ? [`CHECK (${local})`]
    : role === "key"
    ? [`${PROBE} longblob AS (${local})`]
    : [];
  await run(
    session,
    `CREATE TEMPORARY TABLE ${PROBE} (${[...table.columns.map(definition), ...extra].join(", ")})`,
  );
  try {
    const [shown] = await textRows(session, `SHOW CREATE TABLE ${PROBE}`);
    const made = tableFromDdl(
      parseDdlText(shown["Create Table"], dialect, { lenient: true }) as Ddl.CreateTable,
      dialect,
    );
    if (role === "condition") {
      return made.constraints.findLast((each) => each.kind === "check")?.expression;
    }
    const found = made.columns.find(({ name }) => name === (column ?? PROBE))!;
    if (role !== "default") return found.generated;
    // A question mark may stand for any emoji, so it proves nothing.
    return /[?\uFFFD]/.test(found.default ?? "")
      ? await exactDefault(session, quote(column!))
      : found.default;
  } finally {
    await run(session, `DROP TEMPORARY TABLE ${PROBE}`);
  }
}

async function exactDefault(session: Executor, column: string): Promise<string | undefined> {
  const query =
    `SELECT HEX(DEFAULT(t.${column})) AS hex FROM (SELECT 1) one LEFT JOIN ${PROBE} t ON TRUE`;
  const [{ hex }] = await textRows(session, query);
  return hex && `X'${hex}'`;
}

/** A view's query with its list of column names written as aliases, which is how MariaDB keeps it. */
function withAliases(sql: string, names: readonly string[], { dialect }: Facts): string {
  let [depth, place, inList, done] = [0, 0, false, false];
  return replaceTokens(`${sql}\n;`, dialect, (token, at, tokens) => {
    const ends = (key?: string): boolean => /^(,|;|FROM|UNION|INTERSECT|EXCEPT)$/.test(key ?? "");
    if (token.key === "(") depth++;
    else if (token.key === ")") depth--;
    if (depth > 0 || done) return token.key === ";" ? "" : undefined;
    if (!inList) return void (inList = token.key === "SELECT");
    if (token.key === "AS" && ends(tokens[at + 2]?.key)) return "";
    if (tokens[at - 1].key === "AS" && ends(tokens[at + 1]?.key)) return "";
    if (!ends(token.key)) return undefined;
    done = token.key !== ",";
    return ` AS ${dialect.quoteIdentifier(names[place++] ?? "")} ${
      token.key === ";" ? "" : token.value
    }`;
  });
}

async function querySpelling(
  session: Executor,
  sql: string,
  view: View,
  facts: Facts,
): Promise<string | undefined> {
  const { dialect } = facts;
  const names = view.columns?.map((name) => dialect.quoteIdentifier(name)).join(", ");
  // The trace cannot hold a character of four bytes, so its number stands in.
  const traceable = sql.replace(/[\u{10000}-\u{10ffff}]/gu, (it) => `<U+${it.codePointAt(0)}>`);
  await run(session, "SET optimizer_trace = 'enabled=on', optimizer_trace_max_mem_size = 67108864");
  try {
    // With LIMIT 0 the optimizer reads no constant table and calls no function.
    await textRows(
      session,
      `EXPLAIN WITH ${PROBE}${
        names ? ` (${names})` : ""
      } AS (${traceable}\n) SELECT * FROM ${PROBE} LIMIT 0`,
    );
    const [{ trace = "" } = {}] = await textRows(
      session,
      "SELECT trace AS trace FROM information_schema.optimizer_trace",
    );
    const queries = [...trace.matchAll(/^\s*"expanded_query": "([^\n]*)",?$/gm)].map(([, query]) =>
      query
    );
    if (queries.length === 0 || queries.some((query) => query.startsWith("Error:"))) {
      throw new GdaError("permission_denied", "The optimizer's trace is hidden");
    }
    return queries.join("\n").replace(/_utf8(mb[34])?(?=')/g, "")
      .replaceAll(`${dialect.quoteIdentifier(facts.database)}.`, "").replaceAll(
        `${facts.database}.`,
        "",
      );
  } finally {
    await run(session, "SET optimizer_trace = 'enabled=off'");
  }
}

const SQL_REFUSED =
  /^(syntax_error|undefined_\w+|already_exists|database_error|invalid_value|\w+_violation|unsupported)$/;

/** The server's spelling of SQL text. */
export async function* spellings(
  session: Executor,
  sql: string,
  site: SqlSite,
  owner: SqlOwner,
  facts: Facts,
): AsyncGenerator<string> {
  const asks: (() => Promise<string | undefined>)[] = [];
  if ("view" in owner) {
    const { columns, ...unlisted } = owner.view;
    asks.push(() => querySpelling(session, sql, owner.view, facts));
    if (columns) {
      asks.push(() => querySpelling(session, withAliases(sql, columns, facts), unlisted, facts));
    }
  } else if ("table" in owner && site.role !== "partition_by" && site.role !== "on_update") {
    asks.push(async () => {
      const text = await expressionSpelling(session, sql, site, owner.table, facts);
      return text && withoutIntroducers(text, facts.dialect);
    });
  }
  for (const ask of asks) {
    const spelt = await ask().catch((error) => {
      if (!(error instanceof GdaError && SQL_REFUSED.test(error.code))) throw error;
    });
    if (typeof spelt === "string") yield spelt;
  }
}
