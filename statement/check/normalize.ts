import type * as Tree from "../tree/mod.ts";
import { rewriteTree } from "../tree/walk.ts";
import type { Analysis } from "./analysis.ts";
import { compact } from "../schema/names.ts";

function expand(analysis: Analysis, item: Tree.SelectItem): Tree.SelectItem[] {
  const { expression } = item;
  const fields = analysis.stars.get(expression);
  if (!fields || expression.kind !== "star") return [item];
  const several = new Set(fields.map(({ source }) => source)).size > 1;
  const columns = fields.map(({ name, source }) =>
    compact<Tree.ColumnRef>({
      kind: "column_ref",
      table: expression.table ?? (several && source?.written),
      name,
    })
  );
  // A subquery can give two columns one name, and then only the star reaches them.
  const distinct = new Set(columns.map((column) => JSON.stringify(column))).size === columns.length;
  return distinct ? columns.map((column) => ({ expression: column })) : [item];
}

/** A tree with each `*` of a result replaced by its columns, where those are known. */
export function expandStars(tree: Tree.DmlStatement, analysis: Analysis): Tree.DmlStatement {
  const expanded = (items: readonly Tree.SelectItem[]) =>
    items.flatMap((item) => expand(analysis, item));
  const returning = <T extends Tree.WriteClauses>(node: T) =>
    node.returning && { ...node, returning: expanded(node.returning) };
  return rewriteTree(tree, {
    select: (node) => ({ ...node, columns: expanded(node.columns) }),
    insert: returning,
    update: returning,
    delete: returning,
    merge: returning,
  });
}
