/** The statements that write a SELECT's rows back to their table. */

import { GdaError } from "../../utils/errors.ts";
import { typeName } from "../../utils/type_names.ts";
import type { Column, Table } from "../schema/model.ts";
import { columnsOf, compact, labelOf, primaryKeyOf } from "../schema/names.ts";
import type * as Tree from "../tree/mod.ts";
import type { Analysis } from "./analysis.ts";
import type { Relation } from "./scope.ts";
import type { SchemaIndex } from "./schema_index.ts";

/** How to find one row again. */
export interface RowKeyOptions {
  /** If false, a row of a table that has no key is found by all its values. Default true. */
  readonly requireKey?: boolean;
}

/** The table behind a SELECT. */
export interface RowTarget {
  /** The table. */
  readonly table: Table;
  /** For each column of the result, the stored column that it is, if any. */
  readonly columns: readonly (Column | undefined)[];
}

function refuse(reason: string): never {
  throw new GdaError("unsupported", `Cannot write the rows of the statement back: ${reason}`);
}

/** The one table whose rows a SELECT gives. Anything else is refused with the reason. */
export function targetOf(
  analysis: Analysis,
  node: Tree.StatementNode,
  result: Relation,
): RowTarget {
  if (node.kind !== "select") refuse("it is not a plain SELECT");
  const [from, second] = node.from ?? [];
  if (!from) refuse("it reads no table");
  if (second || from.kind === "join") refuse("it reads more than one table");
  if (from.kind !== "table_ref") refuse("it reads a subquery or a function, not a table");
  const { schema } = analysis;
  const name = schema.qualified(from.name);
  const local = node.with?.tables.some((cte) =>
    schema.key(schema.name(cte.name)) === schema.key(name.name)
  );
  const table = local ? undefined : schema.relation(name);
  if (!table || !("constraints" in table) || table.virtual !== undefined) {
    refuse(`"${labelOf(name)}" is not an ordinary table`);
  }
  if (node.groupBy || node.having || node.distinct || analysis.aggregating.has(node)) {
    refuse("one of its rows can stand for several of the table's");
  }
  const columns = result.fields.map((field) =>
    field.source?.table === table ? field.column : undefined
  );
  if (!columns.some(Boolean)) refuse(`it selects no column of "${labelOf(table)}"`);
  return { table, columns };
}

/** The places in the result of the columns that tell one row from the rest. */
export function keyOf(
  schema: SchemaIndex,
  { table, columns }: RowTarget,
  options: RowKeyOptions = {},
): number[] {
  const placeOf = (name: string) => columns.findIndex((column) => column?.name === name);
  const required = new Set(
    schema.columnsOf(table).filter((each) => !schema.valueOf(table, each).nullable).map((
      { name },
    ) => name),
  );
  const primary = primaryKeyOf(table);
  const unique = [
    ...table.constraints.flatMap((each) => each.kind === "unique" ? each : []),
    ...table.indexes.filter((index) => index.unique && !index.where && !index.invalid),
  ].filter(({ parts }) =>
    parts.every(({ column, collation }) => required.has(column!) && !collation)
  );
  const keys = [...primary ? [primary] : [], ...unique].map((key) => columnsOf(key).map(placeOf));
  const selected = keys.find((places) => !places.includes(-1));
  if (selected) return selected;
  if (primary) {
    const missing = columnsOf(primary).filter((name) => placeOf(name) === -1);
    refuse(`it does not select the primary key of "${labelOf(table)}": add ${missing.join(", ")}`);
  }
  if (options.requireKey ?? true) refuse(`"${labelOf(table)}" has no primary key`);
  return firstPlaces(columns);
}

/** Where each stored column first stands in the result. */
function firstPlaces(columns: RowTarget["columns"]): number[] {
  return columns.flatMap((column, at) => column && columns.indexOf(column) === at ? at : []);
}

/** libgda's `##+3` for the new value of the result's fourth column, or `##-3` for the old. */
function parameter(
  schema: SchemaIndex,
  { table, columns }: RowTarget,
  sign: string,
  at: number,
): Tree.Parameter {
  const column = columns[at]!;
  const { type: { kind, array }, nullable } = schema.valueOf(table, column);
  // libgda's `int` has 32 bits and its `int64` a sign, which not all that is read from these has.
  const wide = schema.typing.discipline === "stored" && /int/.test(kind);
  const untyped = array || kind === "unknown" || kind === "other" ||
    /unsigned/i.test(column.type.native ?? "");
  const type = untyped
    ? undefined
    : wide
    ? "integer"
    : kind === "json" || kind === "uuid"
    ? kind
    : typeName(kind);
  return {
    ...compact<Omit<Tree.Parameter, "nullable">>({ kind: "parameter", name: sign + at, type }),
    nullable: nullable || untyped,
  };
}

const columnAt = ({ columns }: RowTarget, at: number): Tree.ColumnRef => ({
  kind: "column_ref",
  name: columns[at]!.name,
});

/** The condition that finds a row by the old values of its key. */
export function conditionOf(
  schema: SchemaIndex,
  target: RowTarget,
  key: readonly number[],
): Tree.Expression {
  const tests = key.map((at): Tree.Expression => ({
    kind: "infix",
    operator: schema.valueOf(target.table, target.columns[at]!).nullable
      ? "IS NOT DISTINCT FROM"
      : "=",
    operands: [columnAt(target, at), parameter(schema, target, "-", at)],
  }));
  return tests.length === 1 ? tests[0] : { kind: "infix", operator: "AND", operands: tests };
}

function tableOf({ table: { schema, name } }: RowTarget): Tree.TableRef {
  return { kind: "table_ref", name: schema === undefined ? { name } : { schema, name } };
}

/** The places of the columns that take a value. */
function writable(target: RowTarget): number[] {
  const places = firstPlaces(target.columns).filter((at) => {
    const { generated, identity } = target.columns[at]!;
    return generated === undefined && !identity?.always;
  });
  if (places.length === 0) refuse("all the columns that it selects are generated");
  return places;
}

/** The INSERT of a new row. */
export function insertOf(schema: SchemaIndex, target: RowTarget): Tree.Insert {
  const places = writable(target);
  return {
    kind: "insert",
    table: tableOf(target),
    columns: places.map((at) => columnAt(target, at)),
    source: { kind: "values", rows: [places.map((at) => parameter(schema, target, "+", at))] },
  };
}

/** The UPDATE of one row. */
export function updateOf(
  schema: SchemaIndex,
  target: RowTarget,
  where: Tree.Expression,
): Tree.Update {
  const set = writable(target).map((at) => ({
    target: columnAt(target, at),
    value: parameter(schema, target, "+", at),
  }));
  return { kind: "update", tables: [tableOf(target)], set, where };
}

/** The DELETE of one row. */
export function deleteOf(target: RowTarget, where: Tree.Expression): Tree.Delete {
  return { kind: "delete", tables: [tableOf(target)], where };
}
