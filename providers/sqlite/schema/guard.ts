import { either, isKept, type SchemaDiff } from "../../../statement/compare/pairs.ts";
import { GdaError, messageOf } from "../../../utils/errors.ts";
import { formerName } from "../../common/schema/ddl.ts";
import { textRows } from "../../common/schema/session.ts";
import type { Executor } from "../../types.ts";
import { needsRebuild } from "./rebuild.ts";
import { pragma } from "./session.ts";

/** Why a statement cannot be compiled, if it cannot. It is not run. */
async function faultOf(session: Executor, sql: string): Promise<string | undefined> {
  try {
    await textRows(session, `EXPLAIN QUERY PLAN ${sql}`);
  } catch (error) {
    if (!(error instanceof GdaError)) throw error;
    return messageOf(error);
  }
}

/** How many rows of a table have no parent. -1 if a parent's key is missing. */
async function orphansOf(session: Executor, table: string): Promise<number> {
  const name = session.dialect.quoteString(table);
  try {
    const [{ n }] = await textRows(
      session,
      `SELECT count(*) AS n FROM pragma_foreign_key_check(${name})`,
    );
    return Number(n);
  } catch (error) {
    if (/foreign key mismatch/.test(messageOf(error))) return -1;
    throw error;
  }
}

/** Statements that use the views and triggers which the plan leaves as they are, by their names. */
function usesOf(diff: SchemaDiff, session: Executor): { label: string; sql: string }[] {
  const quote = (name: string): string => session.dialect.quoteIdentifier(name);
  const triggered = new Set(
    diff.objects.filter(({ changed }) => !changed).map((it) => either(it).table),
  );
  return [
    ...diff.views.filter(({ changed }) => !changed).map(either).map(({ name }) => ({
      label: `the view "${name}"`,
      sql: `SELECT * FROM ${quote(name)}`,
    })),
    ...diff.tables.filter(isKept).filter(({ to }) => triggered.has(to.name)).flatMap((pair) => {
      const table = quote(pair.to.name);
      const columns = pair.columns.filter(isKept).filter(({ to }) => to.generated === undefined);
      return [
        `INSERT INTO ${table} DEFAULT VALUES`,
        `UPDATE ${table} SET ${columns.map(({ to }) => `${quote(to.name)} = NULL`).join(", ")}`,
        `DELETE FROM ${table}`,
      ].map((sql) => ({ label: `a trigger on "${pair.to.name}"`, sql }));
    }),
  ];
}

/**
 * SQLite lets a change orphan rows, or break a view or trigger, with no error. This finds what
 * worked before the steps and does not after them. What was broken already does not stop a plan.
 */
export async function guard(diff: SchemaDiff, session: Executor): Promise<() => Promise<void>> {
  const moved = diff.tables.filter((pair) => !pair.to || (isKept(pair) && needsRebuild(pair)));
  if (moved.length > 0 && await pragma(session, "foreign_keys") === "1") {
    throw new GdaError(
      "unsupported",
      `Cannot rebuild or drop "${either(moved[0]).name}" inside a transaction: SQLite would ` +
        "delete the rows that refer to it. Apply the plan on the connection itself",
    );
  }
  const names = new Set(moved.map((pair) => either(pair).name));
  const children = diff.tables.filter(isKept).filter(({ to, changed }) =>
    to.constraints.some((it) => it.kind === "foreign" && (changed || names.has(it.table.name)))
  );
  const before: number[] = [];
  for (const { from } of children) before.push(await orphansOf(session, formerName(from).name));
  const working: { label: string; sql: string }[] = [];
  const removes = moved.length > 0 || diff.views.some(({ from, changed }) => from && changed);
  for (const use of removes ? usesOf(diff, session) : []) {
    if (await faultOf(session, use.sql) === undefined) working.push(use);
  }

  return async () => {
    const refuse = (why: string): never => {
      throw new GdaError("migration_failed", `Cannot apply the plan: ${why}. Nothing was changed.`);
    };
    for (const [at, { to }] of children.entries()) {
      const orphans = await orphansOf(session, to.name);
      if (orphans > Math.max(before[at], 0)) {
        refuse(`it would leave ${orphans} of the rows in "${to.name}" with no parent`);
      }
      if (orphans < 0 && before[at] >= 0) {
        refuse(`a foreign key of "${to.name}" would refer to columns that are no key`);
      }
    }
    for (const { label, sql } of working) {
      const fault = await faultOf(session, sql);
      if (fault !== undefined) refuse(`it would break ${label} (${fault})`);
    }
  };
}
