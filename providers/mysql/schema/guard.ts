import { isKept, type SchemaDiff } from "../../../statement/compare/pairs.ts";
import { GdaError, messageOf } from "../../../utils/errors.ts";
import { textRows } from "../../common/schema/session.ts";
import type { Executor } from "../../types.ts";

async function faultOf(session: Executor, view: string): Promise<string | undefined> {
  try {
    await textRows(session, `SELECT * FROM ${session.dialect.quoteIdentifier(view)} LIMIT 0`);
  } catch (error) {
    if (!(error instanceof GdaError) || error.code.startsWith("connection")) throw error;
    return messageOf(error);
  }
}

/** MySQL lets a change break a view with no error. This finds those that worked and now do not. */
export async function guard(diff: SchemaDiff, session: Executor): Promise<() => Promise<void>> {
  const removes = [...diff.tables, ...diff.views, ...diff.objects].some((it) =>
    it.from && it.changed
  );
  const working: string[] = [];
  for (const { to, changed } of removes ? diff.views.filter(isKept) : []) {
    if (!changed && await faultOf(session, to.name) === undefined) working.push(to.name);
  }
  return async () => {
    for (const name of working) {
      const fault = await faultOf(session, name);
      if (fault === undefined) continue;
      throw new GdaError(
        "migration_failed",
        `All steps ran, but they broke the view "${name}": ${fault}`,
      );
    }
  };
}
