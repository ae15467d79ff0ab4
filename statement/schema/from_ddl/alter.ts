/** ALTER and COMMENT ON, for every type of object. */

import type * as Ddl from "../../ddl/nodes.ts";
import type { QualifiedName } from "../model.ts";
import { compact, filled } from "../names.ts";
import { alterTable, constraintNamed, unreadableAction } from "./alter_table.ts";
import { changedSettings } from "./columns.ts";
import { applyCounting, settingsOf, setViewOptions } from "./definitions.ts";
import { type Draft, type SqlObject, unreadable, update, type View } from "./draft.ts";
import { findIndexOf, SERVER_OBJECTS } from "./drop.ts";
import { fixName, renameMember } from "./members.ts";
import { moveObject, moveRelation, moveSequence, moveType, renameSchema } from "./rename.ts";
import { configureSequence, findSequence, sequenceOwner } from "./sequences.ts";
import { findObject, isKeptAsText, reprint, undeclaredObject, withTraits } from "./sql_objects.ts";
import { alterType, need } from "./user_types.ts";

/** Whether an action only says who owns an object, or where its counter stands. */
export function changesNothing(action: Ddl.AlterAction): boolean {
  if (action.kind === "alter_sequence") return Object.keys(action.options).join() === "restart";
  if (action.kind === "switch") return action.to.endsWith(" keys");
  return /^(set_owner|depends_on_extension|refresh_version)$/.test(action.kind);
}

/** The name that a rename or a move gives, if the action is one. */
function destination(draft: Draft, from: QualifiedName, action: Ddl.AlterAction) {
  if (action.kind === "set_schema") {
    return draft.declared({ schema: action.schema, name: from.name });
  }
  if (action.kind !== "rename") return undefined;
  const { schema } = draft.rules.databasesAreSchemas ? draft.declared(action.to) : from;
  return compact<QualifiedName>({ schema, name: draft.name(action.to.name) });
}

function alterView(draft: Draft, view: View, action: Ddl.AlterAction): void {
  if (action.kind === "set_parameters" || action.kind === "reset_parameters") {
    if (action.options.some(({ name }) => name === "check_option")) delete view.checkOption;
    return setViewOptions(view, changedSettings(view.options, action) ?? {});
  }
  if (action.kind === "cluster_on") return;
  const at = action.kind === "rename_column" ? view.columns?.indexOf(draft.name(action.name)) : -1;
  if (action.kind !== "rename_column" || at === undefined || at === -1) {
    throw unreadableAction(action);
  }
  view.columns![at] = draft.name(action.to);
}

function alterObject(draft: Draft, object: SqlObject, action: Ddl.AlterAction): void {
  if (action.kind === "alter_routine") {
    reprint<Ddl.CreateRoutine>(draft, object, (node) => withTraits(node, action.traits));
  } else if (action.kind === "configure") {
    const settings = [action.setting];
    reprint<Ddl.CreateRoutine>(draft, object, (node) => withTraits(node, { settings }));
  } else if (action.kind === "alter_policy") {
    reprint<Ddl.CreatePolicy>(draft, object, (node) => ({ ...node, ...action.terms }));
  } else throw unreadableAction(action);
}

type Change = (action: Ddl.AlterAction) => void;

/** Applies renames and moves with `move`, and all other actions with `change`. */
function changer<T extends QualifiedName>(
  draft: Draft,
  item: T | undefined,
  move: (draft: Draft, item: T, to: QualifiedName) => void,
  change: (draft: Draft, item: T, action: Ddl.AlterAction) => void,
): Change | undefined {
  return item && ((action) => {
    const to = destination(draft, item, action);
    if (to) move(draft, item, to);
    else change(draft, item, action);
  });
}

function indexChanger(draft: Draft, node: Ddl.Alter): Change | undefined {
  const found = findIndexOf(draft, node);
  return found && ((action) => {
    const { owner, index } = found;
    if (action.kind === "rename") renameMember(draft, owner, index, draft.name(action.to.name));
    else if (action.kind === "set_parameters" || action.kind === "reset_parameters") {
      update(index, { options: changedSettings(index.options, action) });
    } // The index of a partition is known for its parent's by its definition.
    else if (action.kind !== "attach_partition") throw unreadableAction(action);
  });
}

function sequenceChanger(draft: Draft, { name }: Ddl.Alter): Change | undefined {
  const sequence = findSequence(draft, name);
  const identity = !sequence && sequenceOwner(draft, name)?.column.identity;
  if (identity) {
    return (action) => {
      if (action.kind === "rename") identity.sequence = draft.name(action.to.name);
      else if (action.kind === "alter_sequence") applyCounting(identity, action.options);
      else throw unreadableAction(action);
    };
  }
  return changer(draft, sequence, moveSequence, (_, item, action) => {
    if (action.kind !== "alter_sequence") throw unreadableAction(action);
    configureSequence(draft, item, action.options);
  });
}

function extensionChanger(draft: Draft, node: Ddl.Alter): Change | undefined {
  const extension = draft.member(draft.extensions, draft.name(node.name.name));
  return extension && ((action) => {
    if (action.kind === "set_schema") extension.schema = draft.name(action.schema);
    else if (action.kind === "update_extension") update(extension, { version: action.version });
    else throw unreadableAction(action);
  });
}

function changerFor(draft: Draft, node: Ddl.Alter): Change | undefined {
  const { name, type } = node;
  const view = () => changer(draft, draft.views.find(name), moveRelation, alterView);
  const object = () => changer(draft, findObject(draft, type, node), moveObject, alterObject);
  switch (type) {
    case "table": {
      const change = (_: Draft, table: Parameters<typeof alterTable>[1], action: Ddl.AlterAction) =>
        alterTable(draft, table, action, node.only);
      // PostgreSQL lets ALTER TABLE name any relation.
      return changer(draft, draft.tables.find(name), moveRelation, change) ?? view() ??
        sequenceChanger(draft, node) ??
        (draft.rules.viewsBind === "object" ? indexChanger(draft, node) : undefined);
    }
    case "view":
    case "materialized view":
      return view();
    case "index":
      return indexChanger(draft, node);
    case "sequence":
      return sequenceChanger(draft, node);
    case "type":
    case "domain":
      return changer(draft, draft.types.find(name), moveType, alterType) ?? object();
    case "extension":
      return extensionChanger(draft, node);
    case "schema":
      return (action) => {
        if (action.kind !== "rename") throw unreadableAction(action);
        renameSchema(draft, draft.schema(name.name), draft.schema(action.to.name));
      };
    case "database":
      return (action) => {
        if (action.kind === "set_options") setDatabaseOptions(draft, name.name, action.options);
      };
    default:
      if (isKeptAsText(type)) return object();
      throw unreadable(`an object of the type ${type.toUpperCase()}`);
  }
}

/** Notes the character set that the later tables of a MySQL database take. */
export function setDatabaseOptions(
  draft: Draft,
  name: Ddl.Name,
  options: readonly Ddl.Option[] | undefined,
): void {
  if (!draft.rules.databasesAreSchemas) return;
  const { charset, collation } = settingsOf(options) ?? {};
  const stated = filled(compact<Record<string, string>>({ charset, collation }));
  if (stated) draft.databases.set(name === "" ? draft.searchPath[0] : draft.schema(name), stated);
}

/** In whatever order they are written, the engines drop first and add constraints last. */
function passOf({ kind }: Ddl.AlterAction): number {
  if (/^drop_(constraint|index|primary_key)$/.test(kind)) return 0;
  return kind === "drop_column" ? 1 : /^(add|validate)_constraint$|^replica_/.test(kind) ? 3 : 2;
}

/** ALTER, for every type of object. */
export function alter(draft: Draft, node: Ddl.Alter): void {
  const actions = node.actions.filter((action) => !changesNothing(action))
    .sort((a, b) => passOf(a) - passOf(b));
  if (actions.length === 0) return;
  const change = changerFor(draft, node);
  if (change) return actions.forEach(change);
  // A dump made with --clean starts by dropping the constraints of tables that it has yet to make.
  const cleans = draft.isEmpty &&
    actions.every((action) =>
      action.kind === "drop_constraint" ||
      (action.kind === "alter_column" && action.change.kind === "drop_default")
    );
  if (!node.ifExists && !cleans) throw undeclaredObject(draft, node.type, node);
}

function commentTarget(draft: Draft, node: Ddl.CommentOn): { comment?: string } | undefined {
  const { name, table, type } = node;
  const named = <T extends Parameters<typeof fixName>[1]>(item: T | undefined) => {
    if (item) fixName(draft, item);
    return item;
  };
  switch (type) {
    case "table":
      return draft.tables.need(name);
    case "view":
    case "materialized view":
      return draft.views.need(name);
    case "sequence":
      // The model keeps no comment on the sequence of an identity.
      return findSequence(draft, name) ?? (sequenceOwner(draft, name) && {});
    case "type":
    case "domain":
      return draft.types.find(name) ?? findObject(draft, type, node);
    case "index":
      return named(findIndexOf(draft, node)?.index);
    case "constraint":
      return named(constraintNamed(draft, draft.tables.need(table!), draft.name(name.name)));
    case "domain constraint": {
      const domain = draft.types.need(table!);
      return named(
        need(draft, domain.kind === "domain" ? domain.checks : [], "constraint", name.name),
      );
    }
    case "column": {
      const composite = draft.types.find(table!);
      return composite?.kind === "composite"
        ? need(draft, composite.attributes, "attribute", name.name)
        : draft.column(draft.tables.need(table!), draft.name(name.name));
    }
    case "schema":
      return draft.member(draft.schemas, draft.name(name.name));
    default:
      if (isKeptAsText(type)) return findObject(draft, type, node);
      throw unreadable(`an object of the type ${type.toUpperCase()}`);
  }
}

/** Whether a comment is on something that no catalog describes. */
export function commentsOnServer(draft: Draft, { type, name }: Ddl.CommentOn): boolean {
  return SERVER_OBJECTS.has(type) || type === "extension" ||
    (type === "schema" && draft.schema(name.name) === undefined);
}

/** COMMENT ON. An empty comment is no comment. */
export function comment(draft: Draft, node: Ddl.CommentOn): void {
  const text = node.comment || undefined;
  const view = node.type === "column" && draft.views.find(node.table!);
  if (view) {
    const name = draft.name(node.name.name);
    const comments = Object.entries(view.columnComments ?? {}).filter(([each]) => each !== name);
    if (text) comments.push([name, text]);
    return void update(view, { columnComments: filled(Object.fromEntries(comments)) });
  }
  const target = commentTarget(draft, node);
  if (!target) throw undeclaredObject(draft, node.type, node);
  update(target, { comment: text });
}
