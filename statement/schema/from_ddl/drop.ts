/** DROP, and what goes with each thing that is dropped. */

import type * as Ddl from "../../ddl/nodes.ts";
import type { QualifiedName } from "../model.ts";
import { dropColumn } from "./columns.ts";
import { type Draft, remove, type Sequence, type SqlObject, type Table } from "./draft.ts";
import { unreadable, update, type UserType, type View } from "./draft.ts";
import { indexNamed } from "./implied_names.ts";
import { dropMember, indexOn } from "./members.ts";
import { findSequence, ownedSequences } from "./sequences.ts";
import { findObject, isKeptAsText, objectsOn, undeclaredObject } from "./sql_objects.ts";
import { isOfType, type Named, refersTo, roleOf, textsOf } from "./sql_text.ts";

/** The types of object that belong to the server, and so to no catalog. */
export const SERVER_OBJECTS: ReadonlySet<Ddl.ObjectType> = new Set<Ddl.ObjectType>(
  ["role", "user", "tablespace", "language", "large object", "database"],
);

/** Drops all that refers to an object, as CASCADE does. */
function dropDependants(draft: Draft, role: Named, target: QualifiedName): void {
  const refers = (sql: string | undefined) => !!sql && refersTo(draft, sql, role, target);
  for (const view of [...draft.views]) if (refers(view.definition)) dropRelation(draft, view, true);
  for (const object of [...draft.objects.values()]) {
    if (refers(object.definition)) dropObject(draft, object, true);
  }
  for (const table of [...draft.tables]) {
    for (const column of [...table.columns]) {
      if (
        refers(column.generated) || (role === "type" && isOfType(draft, column.type.native, target))
      ) {
        dropColumn(draft, table, column, { cascade: true });
      } else if (refers(column.default)) {
        update(column, { default: undefined, autoIncrement: false });
      }
    }
    remove(table.indexes, (index) => textsOf(index).some(refers));
    remove(
      table.constraints,
      (each) =>
        each.kind === "foreign"
          ? role === "relation" && draft.sameRelation(each.table, target)
          : each.kind === "check"
          ? refers(each.expression)
          : textsOf(each).some(refers),
    );
  }
  for (const type of [...draft.types]) {
    const isTarget = ({ type }: { type: { native?: string } }) =>
      role === "type" && isOfType(draft, type.native, target);
    if (type.kind === "composite") remove(type.attributes, isTarget);
    if (type.kind !== "domain") continue;
    remove(type.checks, (check) => refers(check.expression));
    if (isTarget(type)) dropType(draft, type, true);
  }
}

/** Drops a table or view with its triggers, sequences and partitions. */
export function dropRelation(draft: Draft, relation: Table | View, cascade: boolean): void {
  if ("constraints" in relation) {
    draft.tables.delete(relation);
    for (const child of draft.children(relation)) dropRelation(draft, child, cascade);
    for (const sequence of ownedSequences(draft, relation)) dropSequence(draft, sequence, cascade);
  } else draft.views.delete(relation);
  for (const object of objectsOn(draft, relation)) dropObject(draft, object, false);
  // MySQL takes the word CASCADE and does nothing about it.
  if (!cascade || draft.rules.viewsBind !== "object") return;
  dropDependants(draft, "relation", relation);
  dropDependants(draft, "type", relation);
}

/** Drops an object that is kept as text. */
export function dropObject(draft: Draft, object: SqlObject, cascade: boolean): void {
  for (const [key, each] of draft.objects) if (each === object) draft.objects.delete(key);
  const role = roleOf(object);
  // Text does not say which overload it calls, so what calls any is kept while one is left.
  const overloaded = draft.objects.values().some((each) =>
    roleOf(each) === role && draft.sameRelation(each, object)
  );
  if (cascade && role && !overloaded) dropDependants(draft, role, object);
}

function dropSequence(draft: Draft, sequence: Sequence, cascade: boolean): void {
  draft.sequences.delete(sequence);
  if (cascade) dropDependants(draft, "relation", sequence);
}

function dropType(draft: Draft, type: UserType, cascade: boolean): void {
  draft.types.delete(type);
  if (cascade) dropDependants(draft, "type", type);
}

function dropSchema(draft: Draft, schema: string | undefined): void {
  const within = <T extends QualifiedName>(all: Iterable<T>) =>
    [...all].filter((each) => each.schema === schema);
  for (const each of [...within(draft.views), ...within(draft.tables)]) {
    dropRelation(draft, each, true);
  }
  for (const each of within(draft.objects.values())) dropObject(draft, each, true);
  for (const each of within(draft.sequences)) dropSequence(draft, each, true);
  for (const each of within(draft.types)) dropType(draft, each, true);
  remove(draft.schemas, ({ name }) => name === schema);
  if (schema !== undefined) remove(draft.extensions, (each) => each.schema === schema);
}

/** The index that a statement names, by itself or with its table. */
export function findIndexOf(
  draft: Draft,
  { name, table }: Ddl.ObjectReference,
): ReturnType<typeof indexNamed> {
  if (!table) return draft.candidates(name).map((each) => indexNamed(draft, each)).find(Boolean);
  const owner = draft.tables.find(table);
  const index = owner && indexOn(draft, owner, draft.name(name.name));
  return index && { owner, index };
}

/** Drops one object, and says whether it was there. */
function dropOne(draft: Draft, node: Ddl.Drop, reference: Ddl.ObjectReference): boolean {
  const { name } = reference;
  const cascade = node.behavior === "cascade";
  const dropped = <T>(
    found: T | undefined,
    drop: (draft: Draft, item: T, all: boolean) => void,
  ) => {
    if (found) drop(draft, found, cascade);
    return found !== undefined;
  };
  switch (node.type) {
    case "table": {
      const table = draft.tables.find(name);
      return dropped(node.temporary && !table?.temporary ? undefined : table, dropRelation);
    }
    case "view":
    case "materialized view":
      return dropped(draft.views.find(name), dropRelation);
    case "sequence":
      return dropped(findSequence(draft, name), dropSequence);
    case "type":
    case "domain":
      return dropped(draft.types.find(name), dropType) ||
        dropped(findObject(draft, node.type, reference), dropObject);
    case "index":
      return dropped(findIndexOf(draft, reference), (_, { owner, index }) => {
        dropMember(draft, owner, index, cascade);
      });
    case "extension":
      remove(draft.extensions, (each) => each.name === draft.name(name.name));
      return true;
    case "schema":
      dropSchema(draft, draft.schema(name.name));
      return true;
    case "database":
      if (draft.rules.databasesAreSchemas) dropSchema(draft, draft.schema(name.name));
      return true;
    default:
      if (isKeptAsText(node.type)) {
        return dropped(findObject(draft, node.type, reference), dropObject);
      }
      if (SERVER_OBJECTS.has(node.type) || node.ifExists) return true;
      throw unreadable(`an object of the type ${node.type.toUpperCase()}`);
  }
}

/** DROP, for every type of object. */
export function drop(draft: Draft, node: Ddl.Drop): void {
  for (const reference of node.objects) {
    if (!dropOne(draft, node, reference) && !node.ifExists && !draft.isEmpty) {
      throw undeclaredObject(draft, node.type, reference);
    }
  }
}
