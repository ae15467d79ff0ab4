import { GdaError } from "../utils/errors.ts";
import type { Assignment, Expression, Query, StatementNode } from "./tree/mod.ts";
import { nameText, walkTree } from "./tree/walk.ts";

function refuse(reason: string): never {
  throw new GdaError("syntax_error", `Invalid statement: ${reason}`);
}

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? "" : "s"}`;

/** How many values a list gives, unless only the schema can say. */
function lengthOf(items: readonly Expression[]): number | undefined {
  const open = items.some((item) =>
    item.kind === "star" || item.kind === "raw" ||
    (item.kind === "field" && item.name === undefined) ||
    (item.kind === "bound" && typeof item.value === "object" && item.value !== null &&
      "toQuery" in item.value)
  );
  return open ? undefined : items.length;
}

function widthOf(query: Query): number | undefined {
  switch (query.kind) {
    case "select":
      return lengthOf(query.columns.map((column) => column.expression));
    case "values":
      return lengthOf(query.rows[0]);
    case "compound":
      return widthOf(query.queries[0]);
    case "nested_query":
      return widthOf(query.query);
  }
}

function checkSame(
  widths: (number | undefined)[],
  describe: (a: number, b: number) => string,
): void {
  const known = widths.filter((width) => width !== undefined);
  const other = known.find((width) => width !== known[0]);
  if (other !== undefined) refuse(describe(known[0], other));
}

function checkDistinct(targets: readonly Expression[]): void {
  const seen = new Set<string>();
  for (const target of targets) {
    if (target.kind !== "column_ref") continue;
    const key = JSON.stringify([target.table, target.name]);
    if (seen.has(key)) refuse(`column ${nameText(target.name)} is given twice`);
    seen.add(key);
  }
}

function checkAssignments(set: readonly Assignment[]): void {
  for (const { target, value } of set) {
    if (target.kind !== "row") continue;
    const width = value.kind === "row"
      ? lengthOf(value.items)
      : value.kind === "subquery"
      ? widthOf(value.query)
      : undefined;
    checkSame(
      [target.items.length, width],
      (a, b) => `SET gives ${count(b, "value")} to ${count(a, "column")}`,
    );
  }
}

/** Throws if parts of a tree disagree in a way that needs no schema to see. */
export function checkStructure(tree: StatementNode): void {
  walkTree(tree, {
    select({ columns, from }) {
      if (
        !from && columns.some(({ expression }) => expression.kind === "star" && !expression.table)
      ) {
        refuse("SELECT * has no FROM");
      }
    },
    values({ rows }) {
      checkSame(
        rows.map(lengthOf),
        (a, b) => `VALUES has a row of ${count(a, "value")} and one of ${b}`,
      );
    },
    compound({ operator, queries }) {
      checkSame(
        queries.map(widthOf),
        (a, b) => `${operator} joins a query of ${count(a, "column")} to one of ${b}`,
      );
    },
    in({ operand, query }) {
      const width = operand.kind === "row" ? lengthOf(operand.items) : undefined;
      checkSame(
        [width, query && widthOf(query)],
        (a, b) => `IN compares ${count(a, "value")} with ${count(b, "column")}`,
      );
    },
    join({ natural, on, using }) {
      if ([natural, on, using].filter(Boolean).length > 1) {
        refuse("a join has more than one of NATURAL, ON and USING");
      }
    },
    insert({ columns, source, conflicts }) {
      checkDistinct(columns ?? []);
      checkSame(
        [columns?.length, source && widthOf(source)],
        (a, b) => `INSERT names ${count(a, "column")} and gives ${count(b, "value")}`,
      );
      for (const { set } of conflicts ?? []) checkAssignments(set ?? []);
    },
    update: ({ set }) => checkAssignments(set),
  });
}

/** Whether a tree is a query that writes, locks and stores nothing. */
export function isReadOnly(tree: StatementNode): boolean {
  let reads = /^(select|compound|values|nested_query)$/.test(tree.kind);
  const writes = (): void => void (reads = false);
  const query = (node: Exclude<Query, { kind: "raw" }>): void =>
    void (reads &&= !node.into && !node.locks);
  walkTree(tree, {
    ...{ insert: writes, update: writes, delete: writes, merge: writes, raw: writes },
    ...{ select: query, compound: query, values: query, nested_query: query },
    bound: ({ value }) =>
      void (reads &&= !(typeof value === "object" && value !== null && "toQuery" in value)),
    infix: ({ operator }) => void (reads &&= operator !== ":="),
    sequence_value: ({ which }) => void (reads &&= which !== "NEXT"),
  });
  return reads;
}
