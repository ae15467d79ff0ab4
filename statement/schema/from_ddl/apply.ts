import type * as Ddl from "../../ddl/nodes.ts";
import type { Extension } from "../model.ts";
import { compact, labelOf } from "../names.ts";
import { alter, changesNothing, comment, commentsOnServer, setDatabaseOptions } from "./alter.ts";
import { createTable, createVirtualTable } from "./create_table.ts";
import { viewOf } from "./definitions.ts";
import { type Draft, redeclared, unreadable, update } from "./draft.ts";
import { drop, SERVER_OBJECTS } from "./drop.ts";
import { createIndex } from "./members.ts";
import { moveRelation } from "./rename.ts";
import { createSequence } from "./sequences.ts";
import { createObject } from "./sql_objects.ts";
import { createDomain, createType } from "./user_types.ts";

function createView(draft: Draft, node: Ddl.CreateView): void {
  const view = viewOf(draft, node);
  const existing = draft.views.get(view);
  if ((existing ?? draft.tables.get(view)) && node.ifNotExists) return;
  if (draft.tables.get(view)) throw redeclared("table", labelOf(view));
  if (existing && (node.orReplace || node.alter)) {
    const { comment, columnComments, renamedFrom } = existing;
    update(view, { comment, columnComments, renamedFrom: view.renamedFrom ?? renamedFrom });
    draft.views.delete(existing);
  }
  draft.views.add(view);
}

function createSchema(draft: Draft, node: Ddl.CreateSchema): void {
  const owner = node.authorization && "name" in node.authorization
    ? node.authorization.name
    : undefined;
  const written = node.name ?? owner;
  if (written === undefined) throw unreadable("a schema named after the current user");
  const name = draft.schema(written);
  if (name === undefined) return;
  if (!draft.member(draft.schemas, name)) draft.schemas.push({ name });
  else if (!node.ifNotExists) throw redeclared("schema", name);
}

function createExtension(draft: Draft, node: Ddl.CreateExtension): void {
  const name = draft.name(node.name);
  // Every database has this one, and old dumps create it anyway.
  if (name === "plpgsql" || draft.member(draft.extensions, name)) return;
  const schema = node.schema ? draft.name(node.schema) : draft.declared({ name }).schema;
  draft.extensions.push(compact<Extension>({ name, schema, version: node.version }));
}

/** Whether a statement is about owners, users, data or the server, and so about no schema. */
export function definesNoSchema(draft: Draft, node: Ddl.DdlStatement): boolean {
  const onServer = (type: Ddl.ObjectType) =>
    SERVER_OBJECTS.has(type) && !(type === "database" && draft.rules.databasesAreSchemas);
  switch (node.kind) {
    case "create_user":
      return true;
    case "create_database":
      return onServer("database");
    case "alter":
      return onServer(node.type) || node.actions.every(changesNothing);
    case "drop":
      return onServer(node.type);
    case "comment":
      return commentsOnServer(draft, node);
    default:
      return false;
  }
}

/**
 * Changes a draft as a statement would change a database. Throws `unsupported` where the model has
 * no place for the effect, and `undefined_table`, `undefined_column` or `already_exists` where the
 * engine would refuse the statement.
 */
export function applyDdl(draft: Draft, node: Ddl.DdlStatement): void {
  if (definesNoSchema(draft, node)) return;
  switch (node.kind) {
    case "create_table":
      return createTable(draft, node);
    case "create_virtual_table":
      return createVirtualTable(draft, node);
    case "create_index":
      return createIndex(draft, node);
    case "create_view":
      return createView(draft, node);
    case "refresh_view":
      return void update(draft.views.need(node.name), { unpopulated: node.withData === false });
    case "create_sequence":
      return createSequence(draft, node);
    case "create_type":
      return createType(draft, node);
    case "create_domain":
      return createDomain(draft, node);
    case "create_schema":
      return createSchema(draft, node);
    case "create_database":
      // A dump creates its database before anything else, and that is the one being described.
      if (draft.isEmpty) draft.defaultSchema ??= draft.name(node.name);
      return setDatabaseOptions(draft, node.name, node.options);
    case "create_extension":
      return createExtension(draft, node);
    case "alter":
      return alter(draft, node);
    case "drop":
      return drop(draft, node);
    case "comment":
      return comment(draft, node);
    case "rename_tables":
      for (const { from, to } of node.renames) {
        const relation = draft.views.find(from) ??
          (node.ifExists ? draft.tables.find(from) : draft.tables.need(from));
        if (relation) moveRelation(draft, relation, draft.declared(to));
      }
      return;
    case "create_user":
      return;
    default:
      return createObject(draft, node);
  }
}
