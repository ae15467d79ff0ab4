import type { Executor, TableName } from "../../providers/types.ts";
import type { Name } from "../../statement/ddl/common_nodes.ts";
import { exactName } from "../../statement/ddl/names.ts";
import { HOLE } from "../../statement/lexer/token.ts";
import { parseQuery } from "../../statement/parser/mod.ts";
import type { Column, Table } from "../../statement/schema/model.ts";
import { columnsOf } from "../../statement/schema/names.ts";
import type { Query, Select } from "../../statement/tree/mod.ts";
import { GdaError } from "../../utils/errors.ts";
import type { DataColumn } from "../column.ts";
import { lookUpTable } from "../table_info.ts";

/** The one table that a result's rows are rows of. */
export interface Origin {
  /** Its name as the query gives it. */
  readonly name: TableName;
  readonly table: Table;
  /** For each of the result's columns, the table's, unless it is an expression. */
  readonly columns: readonly (Column | undefined)[];
  /** Whether a rollback undoes writes to it. */
  readonly rollsBack: boolean;
}

const AGGREGATE = new RegExp(
  "^(any_value|avg|bit_(and|or|xor)|bool_(and|or)|count|every|group_concat|max|min|sum|total|" +
    "std|stddev.*|var_.*|variance|\\w*agg|jsonb?_group_\\w+)$",
  "i",
);

/** Whether an expression takes in other rows than its own. A subquery's rows are its own affair. */
function spansRows(node: unknown): boolean {
  if (typeof node !== "object" || node === null) return false;
  const { kind, name, over, overName, arguments: list, query: _, ...rest } = node as Record<
    string,
    unknown
  >;
  if (kind === "bound") return false;
  // With several arguments, SQLite's min and max are plain functions.
  const isPlain = /^(min|max)$/i.test(String(name)) && (list as unknown[])?.length > 1;
  const isAggregate = /call$/.test(String(kind)) && AGGREGATE.test(String(name)) && !isPlain;
  return isAggregate || !!(over ?? overName) || [list, ...Object.values(rest)].some(spansRows);
}

function whyNotOneTable(query: Query): string | undefined {
  if (query.kind === "compound") return `it is a ${query.operator} of several queries`;
  if (query.kind !== "select" || !query.from?.length) return "it does not select from a table";
  const [from] = query.from;
  if (query.from.length > 1 || from.kind === "join") return "it is a join of several tables";
  if (from.kind !== "table_ref") return "it selects from a subquery or a function";
  const key = (name: Name) => (typeof name === "string" ? name : name.bare).toLowerCase();
  if (
    !from.name.schema && query.with?.tables.some(({ name }) => key(name) === key(from.name.name))
  ) {
    return "it selects from a WITH query";
  }
  if (from.columns || from.period || from.sample) return "it renames, samples or dates its table";
  if (query.distinct || query.distinctOn) return "it is DISTINCT, so a row may stand for several";
  if (query.groupBy || query.having || spansRows(query.columns)) {
    return "it is an aggregate or a window over several rows";
  }
  return undefined;
}

/** The name that each of a result's columns has in the table, unless it is an expression. */
function sourceNames(db: Executor, { columns: items }: Select, result: readonly DataColumn[]) {
  const stars = items.filter(({ expression }) => expression.kind === "star").length;
  const width = (result.length - items.length) / stars + 1;
  const names: (string | undefined)[] = [];
  for (const { expression } of items) {
    if (expression.kind === "star") {
      for (const { name } of result.slice(names.length, names.length + width)) names.push(name);
    } else {
      names.push(
        expression.kind === "column_ref" ? exactName(expression.name, db.dialect) : undefined,
      );
    }
  }
  return names;
}

/** The table behind a result, or why there is no single one. */
export async function findOrigin(
  db: Executor,
  text: string,
  result: readonly DataColumn[],
): Promise<Origin | string> {
  let query: Query;
  try {
    // Only the shape matters here, so a template's values need not be carried.
    query = parseQuery(text.replaceAll(HOLE, " (NULL) "), db.dialect);
  } catch (error) {
    if (error instanceof GdaError) {
      return `its SQL is not understood (${error.message.split("\n")[0]})`;
    }
    throw error;
  }
  const reason = whyNotOneTable(query);
  const from = query.kind === "select" ? query.from?.[0] : undefined;
  if (reason || from?.kind !== "table_ref") return reason!;
  const [schema, bare] = [from.name.schema, from.name.name].map((part) =>
    part === undefined ? undefined : exactName(part, db.dialect)
  );
  const name = { schema, name: bare! };
  const { table, isView } = await lookUpTable(db, name);
  if (!table) {
    return isView
      ? `"${bare}" is a view`
      : `"${bare}" is temporary, or not a table of this database`;
  }
  const columns = sourceNames(db, query as Select, result).map((wanted) =>
    table.columns.find(({ name }) => name === wanted) ??
      table.columns.find(({ name }) => name.toLowerCase() === wanted?.toLowerCase())
  );
  if (columns.length !== result.length) return "its columns cannot be matched to the table's";
  const rollsBack = await db.provider.loading?.rollsBack(db, name) ?? true;
  return { name, table, columns, rollsBack };
}

/** The positions of the primary key, or else of a unique key with no NULL, or why there is none. */
export function findKey({ table, columns }: Origin): number[] | string {
  const keys = [
    ...table.constraints.filter((key) => key.kind === "primary").map((key) => ({
      key,
      isPrimary: true,
    })),
    ...[
      ...table.constraints.filter((key) => key.kind === "unique"),
      ...table.indexes.filter((index) => index.unique && !index.where && !index.invalid),
    ].map((key) => ({ key, isPrimary: false })),
  ].flatMap(({ key, isPrimary }) => {
    if (!("parts" in key)) return [];
    const names = columnsOf(key);
    const isFilled = names.every((name) => table.columns.find((c) => c.name === name)?.notNull);
    return names.length === key.parts.length && (isPrimary || isFilled) ? [names] : [];
  });
  for (const names of keys) {
    const positions = names.map((name) => columns.findIndex((column) => column?.name === name));
    if (!positions.includes(-1)) return positions;
  }
  return keys.length === 0
    ? `"${table.name}" has no primary key, and no unique key of NOT NULL columns`
    : `it leaves out the key of "${table.name}" (${keys[0].join(", ")})`;
}
