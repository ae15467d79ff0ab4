/**
 * From DDL nodes to the schema model, with no database. SQL text stays as it was written.
 *
 * @module
 */

import type * as Ddl from "../ddl/nodes.ts";
import type { Dialect } from "../dialects/mod.ts";
import { applyDdl } from "./from_ddl/apply.ts";
import { indexOf, viewOf } from "./from_ddl/definitions.ts";
import { Draft } from "./from_ddl/draft.ts";
import { finish } from "./from_ddl/finish.ts";
import type { Index, SchemaModel, Table, View } from "./model.ts";

/** The schema that some statements leave in an empty database. */
export function modelFromDdl(nodes: Iterable<Ddl.DdlStatement>, dialect: Dialect): SchemaModel {
  const draft = new Draft(dialect);
  for (const node of nodes) applyDdl(draft, node);
  return finish(draft);
}

/** The table of one statement. Its foreign keys name their parents as the statement does. */
export function tableFromDdl(
  node: Ddl.CreateTable | Ddl.CreateVirtualTable,
  dialect: Dialect,
): Table {
  const draft = new Draft(dialect);
  applyDdl(draft, node);
  return [...draft.tables][0];
}

/** The index of one statement. Given its table, the columns are spelled as the table has them. */
export function indexFromDdl(node: Ddl.CreateIndex, dialect: Dialect, table?: Table): Index {
  const draft = new Draft(dialect);
  const index = indexOf(draft, node);
  for (const part of index.parts) {
    if (part.column === undefined || !table) continue;
    const column = draft.member(table.columns, part.column);
    if (column) part.column = column.name;
    else {
      // SQLite reads a quoted word that names no column as a string.
      part.expression = dialect.quoteString(part.column);
      delete part.column;
    }
  }
  return index;
}

/** The view of one statement. */
export function viewFromDdl(node: Ddl.CreateView, dialect: Dialect): View {
  return viewOf(new Draft(dialect), node);
}
