import type { Executor } from "../../providers/types.ts";
import { replaceTokens } from "../../statement/compare/sql_text.ts";
import { renderDdl } from "../../statement/ddl/mod.ts";
import { plainDialect } from "../../statement/dialects/mod.ts";
import type { SchemaModel } from "../../statement/schema/model.ts";
import { createTableNode, createViewNode } from "../../statement/schema/to_ddl.ts";
import { translate } from "./translate.ts";

/**
 * Creates a catalog's temporary tables and views. They last as long as the server session, so they
 * are of use on a reserved one, in a transaction, or on an SQLite database in memory.
 */
export async function createTemporary(db: Executor, catalog: SchemaModel): Promise<void> {
  const tables = catalog.tables.filter(({ temporary }) => temporary);
  const views = catalog.views.filter(({ temporary }) => temporary);
  if (tables.length + views.length === 0) return;
  await using session = await db.reserve();
  const dialect = plainDialect(session.dialect);
  const passing = translate({ dialect: catalog.dialect, tables, views }, dialect);
  const nodes = [
    ...passing.tables.map((table) => ({ ...createTableNode(table, dialect), ifNotExists: true })),
    ...passing.views.map((view) => createViewNode(view, dialect)),
  ];
  for (const node of nodes) {
    const sql = renderDdl(node, dialect);
    const local = dialect === session.dialect
      ? sql
      : replaceTokens(sql, dialect, (token) =>
        token.kind === "string" && /^['"]/.test(sql[token.start])
          ? session.dialect.quoteString(token.value)
          : undefined);
    await session.execute(local, undefined, { verbatim: true });
  }
}
