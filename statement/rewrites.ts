import { GdaError } from "../utils/errors.ts";
import type { Expression, Insert, Parameter, Select, StatementNode, Update } from "./tree/mod.ts";
import { rewriteTree } from "./tree/walk.ts";

function refuse(message: string): never {
  throw new GdaError("invalid_argument", message);
}

/** Turns `x = parameter` and `x <> parameter` into tests for NULL where the value is null. */
export function rewriteNulls<T extends StatementNode>(
  tree: T,
  isNull: (parameter: Parameter) => boolean,
): T {
  const holdsNull = (node: Expression): boolean => {
    while (node.kind === "cast") node = node.operand;
    return node.kind === "parameter" ? isNull(node) : node.kind === "bound" && node.value === null;
  };
  return rewriteTree(tree, {
    infix({ operator, operands }) {
      if (operator !== "=" && operator !== "<>") return;
      const at = operands.findIndex(holdsNull);
      const operand = operands[1 - at];
      if (at === -1 || operand.kind === "quantified") return;
      return operator === "="
        ? { kind: "is", operand, test: "NULL" }
        : { kind: "is", operand, test: "NULL", negated: true };
    },
  });
}

/** Leaves out each column that is `DEFAULT` in every row, where SQL can say the same without it. */
export function withoutDefaults(node: Insert): Insert {
  const { columns, source, ...rest } = node;
  if (!columns || source?.kind !== "values") return node;
  if (source.rows.some((row) => row.length !== columns.length)) return node;
  const kept = columns.map((_, index) =>
    source.rows.some((row) => row[index].kind !== "default_value")
  );
  if (!kept.includes(false)) return node;
  if (!kept.includes(true)) return source.rows.length === 1 ? rest : node;
  const keep = (items: readonly Expression[]): Expression[] =>
    items.filter((_, index) => kept[index]);
  return { ...node, columns: keep(columns), source: { ...source, rows: source.rows.map(keep) } };
}

/** Writes `DEFAULT` for the parameters that stand for it, or with `remove`, leaves their columns out. */
export function rewriteDefaults(
  tree: StatementNode,
  isDefault: (parameter: Parameter) => boolean,
  remove: boolean,
): Insert | Update {
  const replace = (node: Expression): Expression => {
    if (node.kind === "row") return { ...node, items: node.items.map(replace) };
    return node.kind === "parameter" && isDefault(node) ? { kind: "default_value" } : node;
  };
  if (tree.kind === "update") {
    if (remove) {
      refuse("Cannot remove defaults from an UPDATE: the columns would keep their values");
    }
    return {
      ...tree,
      set: tree.set.map(({ target, value }) => ({ target, value: replace(value) })),
    };
  }
  if (tree.kind !== "insert") refuse(`Cannot rewrite defaults in a statement of type ${tree.kind}`);
  if (tree.source?.kind !== "values") return tree;
  const rows = tree.source.rows.map((row) =>
    row.map((cell) => cell.kind === "row" ? cell : replace(cell))
  );
  const replaced: Insert = { ...tree, source: { ...tree.source, rows } };
  if (!remove) return replaced;
  const removed = withoutDefaults(replaced);
  if (
    removed.source?.kind === "values" &&
    removed.source.rows.flat().some(({ kind }) => kind === "default_value")
  ) {
    refuse(
      "Cannot remove a default: the INSERT must name its columns, and each row must have the same defaults",
    );
  }
  return removed;
}

/** The query for the rows that an update would change. */
export function selectFromUpdate(update: Update): Select {
  const { with: ctes, tables, from, orderBy, limit, offset } = update;
  if (update.cursor !== undefined) refuse("Cannot select the row of WHERE CURRENT OF");
  const one: Expression = { kind: "number_literal", value: "1" };
  // A join would give a row once for each match, though it is updated only once.
  const where: Expression | undefined = from
    ? {
      kind: "exists",
      query: {
        kind: "select",
        columns: [{ expression: one }],
        from,
        ...(update.where && { where: update.where }),
      },
    }
    : update.where;
  const clauses = Object.entries({ with: ctes, where, orderBy, limit, offset }).filter((
    [, clause],
  ) => clause);
  return {
    kind: "select",
    columns: [{ expression: { kind: "star" } }],
    from: tables,
    ...Object.fromEntries(clauses),
  };
}
