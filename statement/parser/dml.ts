import type {
  Assignment,
  Conflict,
  ConflictKey,
  Delete,
  DmlStatement,
  Expression,
  Insert,
  Merge,
  MergeBranch,
  Resolution,
  RowChoice,
  TableRef,
  Update,
  WriteClauses,
} from "../tree/mod.ts";
import { readOrderBy, readOrdering } from "./calls.ts";
import { readLimits, readWith } from "./clauses.ts";
import { type Cursor, type Draft, objectNameOf } from "./cursor.ts";
import { readExpression, readExpressions } from "./expressions.ts";
import { readIndirection } from "./primaries.ts";
import {
  atQuery,
  continueQuery,
  readQuery,
  readQueryAfter,
  readSelectItem,
  readValues,
} from "./queries.ts";
import { readAliased, readFrom, readJoined, readMoment, readTableRef } from "./tables.ts";

/** Reads a column that is written to. Nothing else can come here, so any word is a name. */
function readTarget(c: Cursor): Expression {
  const { start } = c.token;
  const parts = [c.anyName()];
  while (parts.length < 4 && c.accept(".")) parts.push(c.anyName());
  const name = parts.pop()!;
  let target: Expression = parts.length > 0
    ? { kind: "column_ref", table: objectNameOf(parts), name }
    : { kind: "column_ref", name };
  c.spanned(start, target);
  const mark = c.enter();
  while (c.at("[") || c.at(".")) {
    target = readIndirection(c, target);
    c.deepen();
  }
  c.leave(mark);
  return target;
}

function readTargets(c: Cursor): Expression[] {
  return c.parenthesised(() => c.list(readTarget));
}

function readAssignment(c: Cursor): Assignment {
  const target: Expression = c.at("(") ? { kind: "row", items: readTargets(c) } : readTarget(c);
  c.expectAny("=", ":=");
  return { target, value: readExpression(c) };
}

function readHead(c: Cursor): WriteClauses & { or?: Resolution } {
  const head: Draft<WriteClauses> & { or?: Resolution } = {};
  if (c.next().key === "REPLACE") head.or = "REPLACE";
  if (c.hint !== undefined) head.hint = c.hint;
  const choices = ["LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE"];
  while (c.has("MySQL extensions") && choices.includes(c.token.key) && c.peek().key !== "SET") {
    ((head.modifiers ??= []) as string[]).push(c.next().key);
  }
  if (!head.or && c.accept("OR")) {
    head.or = c.expectAny("ROLLBACK", "ABORT", "FAIL", "IGNORE", "REPLACE");
  }
  return head;
}

function readReturning<T extends WriteClauses>(c: Cursor, node: T): T {
  if (c.accept("RETURNING")) (node as Draft<WriteClauses>).returning = c.list(readSelectItem);
  return node;
}

function readOverriding(c: Cursor, node: { overriding?: "SYSTEM" | "USER" }): void {
  if (!c.accept("OVERRIDING")) return;
  node.overriding = c.expectAny("SYSTEM", "USER");
  c.expect("VALUE");
}

function readConflictKey(c: Cursor): ConflictKey {
  const expression = readExpression(c);
  const operatorClass = c.atName() && !/^(ASC|DESC|NULLS)$/.test(c.token.key)
    ? c.name()
    : undefined;
  const key = readOrdering(c, expression);
  return operatorClass === undefined ? key : { ...key, operatorClass };
}

function readConflict(c: Cursor): Conflict | undefined {
  if (c.accept("ON", "DUPLICATE")) {
    c.expect("KEY", "UPDATE");
    return { anyKey: true, set: c.list(readAssignment) };
  }
  if (!c.accept("ON", "CONFLICT")) return undefined;
  const node: Draft<Conflict> = {};
  if (c.accept("ON", "CONSTRAINT")) node.constraint = c.name();
  else if (c.at("(")) {
    node.keys = c.parenthesised(() => c.list(readConflictKey));
    if (c.accept("WHERE")) node.keyWhere = readExpression(c);
  }
  c.expect("DO");
  if (c.expectAny("NOTHING", "UPDATE SET") === "NOTHING") return node;
  node.set = c.list(readAssignment);
  if (c.accept("WHERE")) node.where = readExpression(c);
  return node;
}

function readInsert(c: Cursor): Insert {
  const head = readHead(c);
  const mysql = c.has("MySQL extensions");
  if (!c.accept("INTO") && !mysql) c.fail("INTO");
  const table: Draft<TableRef> = readTableRef(c, false);
  if (c.accept("AS")) table.alias = c.name();
  const node: Draft<Insert> = { kind: "insert", ...head, table };
  if (!(mysql && c.accept("(", ")")) && c.at("(") && !atQuery(c, 1) && c.peek().key !== "(") {
    node.columns = readTargets(c);
  }
  readOverriding(c, node);
  if (mysql && !node.columns && c.accept("SET")) {
    const set = c.list(readAssignment);
    node.columns = set.map(({ target }) => target);
    node.source = { kind: "values", rows: [set.map(({ value }) => value)] };
  } else if (c.accept("VALUES") || (mysql && c.accept("VALUE"))) {
    const values = readValues(c);
    const blank = values.rows.length === 1 && values.rows[0].length === 0;
    if (!blank) node.source = continueQuery(c, values);
  } else if (!c.accept("DEFAULT", "VALUES")) node.source = readQuery(c);
  if (mysql && c.at("AS")) node.row = readAliased(c, {});
  for (let one; (one = readConflict(c));) ((node.conflicts ??= []) as Conflict[]).push(one);
  return readReturning(c, node);
}

function readChoice<T extends RowChoice & WriteClauses>(c: Cursor, statement: T): T {
  const node: Draft<RowChoice> = statement;
  if (c.accept("WHERE", "CURRENT", "OF")) node.cursor = c.name();
  else if (c.accept("WHERE")) node.where = readExpression(c);
  // SQLite puts RETURNING before ORDER BY, and MariaDB after.
  readReturning(c, statement);
  const orderBy = readOrderBy(c);
  if (orderBy) node.orderBy = orderBy;
  if (c.at("LIMIT")) readLimits(c, node);
  return statement.returning ? statement : readReturning(c, statement);
}

function readUpdate(c: Cursor): Update {
  const head = readHead(c);
  const tables = c.has("MySQL extensions") ? readFrom(c) : [readTableRef(c, true)];
  c.expect("SET");
  const node: Draft<Update> = { kind: "update", ...head, tables, set: c.list(readAssignment) };
  if (c.accept("FROM")) node.from = readFrom(c);
  return readChoice(c, node);
}

function readDeleted(c: Cursor): TableRef {
  const table = readTableRef(c, true);
  if (c.has("MySQL extensions")) c.accept(".", "*");
  return table;
}

function readDelete(c: Cursor): Delete {
  if (c.peek().key === "OR") c.expect("DELETE", "FROM");
  const node: Draft<Delete> = { kind: "delete", ...readHead(c), tables: [] };
  const mysql = c.has("MySQL extensions");
  if (mysql && c.at("HISTORY", "FROM") && !/^(AS|,|JOIN|INNER|LEFT|WHERE)$/.test(c.peek(3).key)) {
    c.expect("HISTORY", "FROM");
    node.tables = [readTableRef(c, false)];
    node.history = c.accept("BEFORE", "SYSTEM_TIME") ? ["SYSTEM_TIME", ...readMoment(c)] : [];
    return node;
  }
  const leading = mysql && !c.at("FROM");
  if (!leading) c.expect("FROM");
  node.tables = mysql ? c.list(readDeleted) : [readDeleted(c)];
  if (leading || node.tables.length > 1) c.expect(leading ? "FROM" : "USING");
  else if (!c.accept("USING")) return readChoice(c, node);
  node.from = readFrom(c);
  if (leading || node.tables.length > 1 || !c.has("DELETE USING")) node.multiple = true;
  return readChoice(c, node);
}

function readMergeBranch(c: Cursor): MergeBranch {
  const match = c.expectAny("MATCHED", "NOT MATCHED BY SOURCE", "NOT MATCHED");
  if (match === "NOT MATCHED") c.accept("BY", "TARGET");
  const condition = c.accept("AND") ? readExpression(c) : undefined;
  c.expect("THEN");
  const action = c.expectAny("UPDATE", "DELETE", "INSERT", "DO NOTHING");
  const node: Draft<MergeBranch> = condition ? { match, condition, action } : { match, action };
  if (action === "UPDATE") {
    c.expect("SET");
    node.set = c.list(readAssignment);
  } else if (action === "INSERT") {
    if (c.at("(")) node.columns = readTargets(c);
    readOverriding(c, node);
    if (c.expectAny("VALUES", "DEFAULT VALUES") === "VALUES") {
      node.values = c.parenthesised(readExpressions);
    }
  }
  return node;
}

function readMerge(c: Cursor): Merge {
  c.expect("MERGE", "INTO");
  const table = readTableRef(c, true);
  c.expect("USING");
  const source = readJoined(c);
  c.expect("ON");
  const on = readExpression(c);
  const branches: MergeBranch[] = [];
  c.expect("WHEN");
  do branches.push(readMergeBranch(c)); while (c.accept("WHEN"));
  return readReturning<Merge>(c, { kind: "merge", table, source, on, branches });
}

const WRITERS: ReadonlyMap<string, (c: Cursor) => Insert | Update | Delete | Merge> = new Map(
  Object.entries({
    INSERT: readInsert,
    REPLACE: readInsert,
    UPDATE: readUpdate,
    DELETE: readDelete,
    MERGE: readMerge,
  }),
);

/** Whether a statement that reads or writes rows begins at the cursor. */
export function atDml(c: Cursor): boolean {
  return WRITERS.has(c.token.key) || c.at("(") || c.at("VALUES") || atQuery(c);
}

/** Reads a query, `INSERT`, `REPLACE`, `UPDATE`, `DELETE` or `MERGE`. */
export function readDml(c: Cursor): DmlStatement {
  const ctes = readWith(c);
  const read = WRITERS.get(c.token.key);
  if (!read) return readQueryAfter(c, ctes);
  const mark = c.enter();
  const node = read(c);
  c.leave(mark);
  return ctes ? { ...node, with: ctes } : node;
}
