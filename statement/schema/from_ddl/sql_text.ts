/** The SQL text in a draft: how it is taken from nodes, and how renames reach it. */

import type * as Ddl from "../../ddl/nodes.ts";
import { renderDdl } from "../../ddl/render.ts";
import { sourceOf } from "../../ddl/source.ts";
import { renderDataType, renderExpression, renderQuery } from "../../render/mod.ts";
import type { DataType, Expression, Query } from "../../tree/mod.ts";
import type { QualifiedName } from "../model.ts";
import { columnTypeOf } from "../types.ts";
import type { Column, Draft, Index, Key, SqlObject, Table, View } from "./draft.ts";
import { type Edit, editMentions, type Mention, mentionsIn, type Reach } from "./mentions.ts";

/** The kinds of name that SQL text can hold, other than a column's. */
export type Named = "relation" | "function" | "type" | "collation";

const AS_TYPE = "x::";
const OBJECT_ROLES: Partial<Record<SqlObject["kind"], Named>> = {
  function: "function",
  procedure: "function",
  aggregate: "function",
  range: "type",
  collation: "collation",
};

/** How SQL text refers to an object that is kept as a statement, if it can. */
export function roleOf(object: SqlObject): Named | undefined {
  return OBJECT_ROLES[object.kind];
}

/** An expression or query as it was written, with the names that the search path found spelled out. */
export function sqlOf(draft: Draft, node: Expression | Query): string {
  const print = /^(select|compound|values|nested_query)$/.test(node.kind)
    ? renderQuery
    : renderExpression;
  return qualify(draft, sourceOf(node) ?? print(node as never, draft.dialect));
}

/** As {@link sqlOf}, for a type. */
export function typeSqlOf(draft: Draft, node: DataType): string {
  const sql = sourceOf(node) ?? renderDataType(node, draft.dialect);
  return qualify(draft, AS_TYPE + sql).slice(AS_TYPE.length);
}

/** The text of a table's partitioning or bound: what follows the `head` of its clause. */
export function clauseOf(draft: Draft, clause: Partial<Ddl.CreateTable>, head: RegExp): string {
  const node = clause.partitionBy ?? clause.partitionOf!.bound;
  const table = { kind: "create_table", name: { name: "t" }, elements: [], ...clause } as const;
  return qualify(draft, (sourceOf(node) ?? renderDdl(table, draft.dialect)).replace(head, ""));
}

/** A name as SQL. */
export function spell(draft: Draft, { schema, name }: QualifiedName): string {
  const quote = draft.dialect.quoteIdentifierIfNeeded;
  return schema === undefined ? quote(name) : `${quote(schema)}.${quote(name)}`;
}

function replacement(draft: Draft, { role, tokens }: Mention, to: QualifiedName, count?: number) {
  const text = spell(draft, to);
  return {
    start: tokens[0].start,
    end: tokens[(count ?? tokens.length) - 1].end,
    text: role === "regclass" ? draft.dialect.quoteString(text) : text,
  };
}

function isDeclared(draft: Draft, role: Named, name: QualifiedName): boolean {
  if (role === "relation" || role === "type") {
    const other = role === "type" ? draft.types : draft.sequences;
    if (draft.tables.get(name) ?? draft.views.get(name) ?? other.get(name)) return true;
  }
  return role !== "relation" &&
    draft.objects.values().some((each) => roleOf(each) === role && draft.sameRelation(each, name));
}

/** In the head of a routine, a name that looks like a column's may be a type's. */
function roleIn(sql: string, { role, reach }: Mention): Named | undefined {
  if (role !== "column") return role === "regclass" ? "relation" : role;
  const head = !reach.parent &&
    /^create\s+(or\s+replace\s+)?(function|procedure|aggregate)/i.test(sql);
  return head ? "type" : undefined;
}

/**
 * Makes text mean the same with no search path and in a database of any name: what the path found
 * outside the default schema is qualified, and the dumped MySQL database's name is dropped.
 */
export function qualify(draft: Draft, sql: string): string {
  const { searchPath, defaultSchema, rules } = draft;
  const strips = rules.databasesAreSchemas && defaultSchema && sql.includes(defaultSchema);
  if (!strips && searchPath.every((schema) => schema === undefined)) return sql;
  return editMentions(sql, draft.dialect, (mention) => {
    const { names, tokens } = mention;
    const parts = mention.role === "column" ? 3 : 2;
    if (strips && names.length === parts && names[0] === defaultSchema) {
      return { start: tokens[0].start, end: tokens[1].start, text: "" };
    }
    const role = roleIn(sql, mention);
    if (!role || names.length > 1) return undefined;
    const found = draft.candidates({ name: names[0] }).find((each) =>
      isDeclared(draft, role, each)
    );
    return found?.schema === undefined ? undefined : replacement(draft, mention, found);
  });
}

/** Whether the parts of a name in qualified text stand for an object. */
function standsFor(draft: Draft, names: readonly string[], target: QualifiedName): boolean {
  const schema = names.length > 1 ? draft.schema(names.at(-2)!) : undefined;
  return names.length > 0 && draft.sameRelation({ schema, name: names.at(-1)! }, target);
}

/** Rules out most text before it is cut into tokens. */
function mayHold(sql: string, name: string): boolean {
  return sql.toLowerCase().includes(name.toLowerCase().split(/["`']/)[0]);
}

/** Whether text refers to an object. */
export function refersTo(draft: Draft, sql: string, role: Named, target: QualifiedName): boolean {
  return mayHold(sql, target.name) &&
    mentionsIn(sql, draft.dialect).some((each) =>
      roleIn(sql, each) === role && standsFor(draft, each.names, target)
    );
}

/** Whether a native type is a declared one, or an array of it. */
export function isOfType(draft: Draft, native: string | undefined, type: QualifiedName): boolean {
  return refersTo(draft, AS_TYPE + native, "type", type);
}

/** Text in which an object has its new name. */
export function withName(
  draft: Draft,
  sql: string,
  role: Named,
  from: QualifiedName,
  to: QualifiedName,
): string {
  if (!mayHold(sql, from.name)) return sql;
  return editMentions(sql, draft.dialect, (mention) => {
    const { names } = mention;
    if (roleIn(sql, mention) === role && standsFor(draft, names, from)) {
      return replacement(draft, mention, to);
    }
    if (role !== "relation" || mention.role !== "column" || names.length < 2) return undefined;
    // In `book.title`, the first part may be the table's own name.
    const source = sourceNamed(draft, mention.reach, names.at(-2)!);
    const own = source
      ? source.alias === undefined && draft.same(names.at(-2), from.name) &&
        standsFor(draft, source.names, from)
      : standsFor(draft, names.slice(0, -1), from);
    return own ? replacement(draft, mention, { name: to.name }, names.length - 1) : undefined;
  });
}

function sourceNamed(draft: Draft, reach: Reach | undefined, name: string): Mention | undefined {
  for (; reach; reach = reach.parent) {
    const found = reach.relations.find((each) => draft.same(each.alias ?? each.names.at(-1), name));
    if (found) return found;
    if (!reach.parent && /^(new|old)$/i.test(name)) return reach.relations[0];
  }
}

/** Whether a mention is a column of `table`. `own` says that the text is part of that table. */
function isColumn(draft: Draft, mention: Mention, table: Table, name: string, own: boolean) {
  const { role, names } = mention;
  if (role !== "column" || !draft.same(names.at(-1), name)) return false;
  if (own) return true;
  if (names.length > 1) {
    const qualifier = names.at(-2)!;
    const source = qualifier.toLowerCase() === "excluded"
      ? mention.reach.relations[0]
      : sourceNamed(draft, mention.reach, qualifier);
    return source !== undefined && standsFor(draft, source.names, table);
  }
  for (let reach: Reach | undefined = mention.reach; reach; reach = reach.parent) {
    if (reach.relations.some((each) => standsFor(draft, each.names, table))) return true;
    const hidden = reach.relations.some(({ names }) => {
      const schema = names.length > 1 ? draft.schema(names.at(-2)!) : undefined;
      const other = draft.tables.get({ schema, name: names.at(-1)! });
      return !other || draft.member(other.columns, name);
    });
    if (hidden) break;
  }
  return false;
}

/** One column, for finding or renaming it in text. */
export interface ColumnUse {
  readonly table: Table;
  readonly name: string;
  /** What the text is part of. */
  readonly owner: object;
}

/** Whether text uses a column. */
export function usesColumn(draft: Draft, sql: string, { table, name, owner }: ColumnUse): boolean {
  return mayHold(sql, name) &&
    mentionsIn(sql, draft.dialect).some((each) =>
      isColumn(draft, each, table, name, owner === table)
    );
}

/** Text in which a column has its new name. */
export function withColumn(draft: Draft, sql: string, use: ColumnUse, to: string): string {
  const { table, name, owner } = use;
  if (!mayHold(sql, name)) return sql;
  return editMentions(sql, draft.dialect, (mention): Edit | undefined => {
    if (!isColumn(draft, mention, table, name, owner === table)) return undefined;
    const { start, end } = mention.tokens.at(-1)!;
    // Whatever reads this result still knows it by the old name.
    const keeps = mention.namesResult && draft.rules.viewsBind === "object";
    const text = spell(draft, { name: to }) + (keeps ? ` AS ${spell(draft, { name })}` : "");
    return { start, end, text };
  });
}

type Rewrite = (sql: string) => string;

function rewriteFields<K extends string>(
  item: { [key in K]?: string },
  fields: K[],
  rewrite: Rewrite,
): void {
  for (const field of fields) if (item[field] !== undefined) item[field] = rewrite(item[field]);
}

/** The SQL text in an index or key. */
export function textsOf(index: Index | Key): string[] {
  return [index.where ?? [], index.parts.flatMap((part) => part.expression ?? [])].flat();
}

function rewriteIndex(index: Index | Key, rewrite: Rewrite): void {
  rewriteFields(index, ["where"], rewrite);
  for (const part of index.parts) rewriteFields(part, ["expression"], rewrite);
}

/** Rewrites the expressions of a table. */
export function rewriteTable(table: Table, rewrite: Rewrite): void {
  for (const column of table.columns) rewriteFields(column, ["default", "generated"], rewrite);
  for (const index of table.indexes) rewriteIndex(index, rewrite);
  for (const constraint of table.constraints) {
    if (constraint.kind === "check") rewriteFields(constraint, ["expression"], rewrite);
    else if (constraint.kind !== "foreign") rewriteIndex(constraint, rewrite);
  }
  rewriteFields(table, ["partitionBy"], rewrite);
}

/** Rewrites the views, triggers and routines, on engines where they follow what they refer to. */
export function rewriteDependants(
  draft: Draft,
  rewrite: (sql: string, owner: View | SqlObject) => string,
): void {
  if (draft.rules.viewsBind === "name") return;
  for (const each of [...draft.views, ...draft.objects.values()]) {
    each.definition = rewrite(each.definition, each);
  }
}

/** Rewrites all the text in a draft, the native types too. */
export function rewriteAll(draft: Draft, rewrite: Rewrite): void {
  const retype = (item: Pick<Column, "type">) => {
    const native = rewrite(AS_TYPE + item.type.native).slice(AS_TYPE.length);
    if (native !== item.type.native) item.type = columnTypeOf(native, draft.dialect);
  };
  for (const table of draft.tables) {
    rewriteTable(table, rewrite);
    table.columns.forEach(retype);
  }
  for (const type of draft.types) {
    if (type.kind === "composite") type.attributes.forEach(retype);
    if (type.kind !== "domain") continue;
    retype(type);
    rewriteFields(type, ["default"], rewrite);
    for (const check of type.checks) rewriteFields(check, ["expression"], rewrite);
  }
  for (const view of draft.views) view.indexes?.forEach((index) => rewriteIndex(index, rewrite));
  rewriteDependants(draft, rewrite);
}
