/** What ALTER TABLE does to columns. */

import type * as Ddl from "../../ddl/nodes.ts";
import { columnsOf, filled, primaryKeyOf } from "../names.ts";
import { addColumnConstraints, columnIn, inheritedCopy } from "./create_table.ts";
import { applyCounting, collationOf, defaultOf, identityOf } from "./definitions.ts";
import { settingsOf, typeOf } from "./definitions.ts";
import { type Column, type Constraint, type Draft, type Index, redeclared } from "./draft.ts";
import { checkRoom, remove, type Table, update } from "./draft.ts";
import { dropObject, dropRelation } from "./drop.ts";
import { indexesOf } from "./implied_names.ts";
import { expandSerial, ownedSequences, pinSequence } from "./sequences.ts";
import { rewriteDependants, rewriteTable, sqlOf, textsOf } from "./sql_text.ts";
import { usesColumn, withColumn } from "./sql_text.ts";
import { fixStars } from "./stars.ts";

/** Settings with some set, or with some reset. */
export function changedSettings(
  settings: Record<string, string> | undefined,
  change: { readonly kind: string; readonly options: readonly Ddl.Option[] },
): Record<string, string> | undefined {
  const result = {
    ...settings,
    ...settingsOf(change.options, change.kind === "set_options" ? "" : "true"),
  };
  if (change.kind === "reset_parameters") {
    for (const { name } of change.options) delete result[name];
  }
  return filled(result);
}

function position(draft: Draft, table: Table, column: Column, to?: Ddl.ColumnPosition): void {
  if (!to) return;
  remove(table.columns, (each) => each === column);
  const after = to === "first"
    ? -1
    : table.columns.indexOf(draft.column(table, draft.name(to.after)));
  table.columns.splice(after + 1, 0, column);
}

function passDown(draft: Draft, parent: Table, column: Column): void {
  for (const child of draft.children(parent)) {
    if (draft.member(child.columns, column.name)) continue;
    const copy = inheritedCopy(draft, parent, column);
    fixStars(draft, child);
    child.columns.push(copy);
    passDown(draft, child, copy);
  }
}

/** ADD COLUMN. */
export function addColumn(
  draft: Draft,
  table: Table,
  action: Ddl.ColumnAction & { kind: "add_column" },
): void {
  const column = columnIn(draft, table, action.column);
  if (draft.member(table.columns, column.name)) {
    if (action.ifNotExists) return;
    throw redeclared("column", column.name);
  }
  checkRoom("columns", table.columns);
  fixStars(draft, table);
  table.columns.push(column);
  position(draft, table, column, action.position);
  passDown(draft, table, column);
  addColumnConstraints(draft, table, action.column);
}

/** MySQL's MODIFY and CHANGE, which state the whole column anew. */
export function modifyColumn(
  draft: Draft,
  table: Table,
  action: Ddl.ColumnAction & { kind: "modify_column" },
): void {
  const from = draft.name(action.from ?? action.column.name);
  if (action.ifExists && !draft.member(table.columns, from)) return;
  const column = draft.column(table, from);
  const stated = columnIn(draft, table, action.column);
  if (action.from && column.name !== stated.name) renameColumn(draft, table, column, stated.name);
  const { name, renamedFrom } = column;
  for (const key in column) delete column[key as keyof Column];
  update(Object.assign(column, stated), {
    name,
    renamedFrom: stated.renamedFrom ?? renamedFrom,
    notNull: stated.notNull || columnsOf(primaryKeyOf(table)).includes(name),
  });
  if (draft.rules.columnChecks === "one") {
    remove(table.constraints, (each) => each.kind === "check" && each.column === name);
  }
  position(draft, table, column, action.position);
  addColumnConstraints(draft, table, action.column);
}

/** RENAME COLUMN, in the table, the tables below it, and all that refers to it. */
export function renameColumn(draft: Draft, table: Table, column: Column, to: string): void {
  const { name } = column;
  if ((draft.member(table.columns, to) ?? column) !== column) throw redeclared("column", to);
  for (const child of draft.children(table)) {
    renameColumn(draft, child, draft.column(child, name), to);
  }
  pinSequence(draft, table, column);
  fixStars(draft, table);
  const renamed = (names: string[]) => names.map((each) => draft.same(each, name) ? to : each);
  rewriteTable(table, (sql) => withColumn(draft, sql, { table, name, owner: table }, to));
  rewriteDependants(draft, (sql, owner) => withColumn(draft, sql, { table, name, owner }, to));
  for (const index of indexesOf(table)) {
    for (const part of index.parts) if (part.column === name) part.column = to;
    if (index.include) index.include = renamed(index.include);
  }
  for (const each of table.constraints) {
    if (each.kind === "check" && each.column === name) each.column = to;
    if (each.kind !== "foreign") continue;
    each.columns = renamed(each.columns);
    if (each.onDeleteColumns) each.onDeleteColumns = renamed(each.onDeleteColumns);
  }
  for (const other of draft.tables) {
    for (const each of other.constraints) {
      if (each.kind === "foreign" && draft.sameRelation(each.table, table)) {
        each.references = renamed(each.references);
      }
    }
  }
  for (const sequence of ownedSequences(draft, table, name)) sequence.ownedBy!.column = to;
  column.name = to;
  if (!column.inherited) draft.noteRename(column, name);
}

/** DROP COLUMN, with the keys, checks and indexes that need it. */
export function dropColumn(
  draft: Draft,
  table: Table,
  column: Column,
  { cascade = false, only = false } = {},
): void {
  const { name } = column;
  for (const child of draft.children(table)) {
    const own = draft.member(child.columns, name);
    if (own?.inherited && only) delete own.inherited;
    else if (own?.inherited) dropColumn(draft, child, own, { cascade });
  }
  const uses = (sql: string, owner: object = table) =>
    usesColumn(draft, sql, { table, name, owner });
  if (cascade) fixStars(draft, table);
  if (cascade) dropUsers(draft, table, name, uses);
  const needs = (item: Constraint | Index): boolean => {
    if ("columns" in item) return item.columns.includes(name);
    if ("expression" in item) return item.column === name || uses(item.expression);
    // MySQL takes the column out of an index, where the others drop the index.
    if (draft.rules.inlineIndexes) remove(item.parts, (part) => part.column === name);
    return item.parts.length === 0 || [...columnsOf(item), ...item.include ?? []].includes(name) ||
      textsOf(item).some((sql) => uses(sql));
  };
  remove(table.constraints, needs);
  remove(table.indexes, needs);
  for (const sequence of ownedSequences(draft, table, name)) draft.sequences.delete(sequence);
  remove(table.columns, (each) => each === column);
}

function dropUsers(
  draft: Draft,
  table: Table,
  name: string,
  uses: (sql: string, owner?: object) => boolean,
): void {
  for (const view of [...draft.views]) {
    if (uses(view.definition, view)) dropRelation(draft, view, true);
  }
  for (const object of [...draft.objects.values()]) {
    if (uses(object.definition, object)) dropObject(draft, object, true);
  }
  for (const other of table.columns.filter(({ generated }) => generated && uses(generated))) {
    dropColumn(draft, table, other, { cascade: true });
  }
  const key = columnsOf(primaryKeyOf(table));
  for (const other of draft.tables) {
    remove(
      other.constraints,
      (each) =>
        each.kind === "foreign" && draft.sameRelation(each.table, table) &&
        (filled(each.references) ?? key).includes(name),
    );
  }
}

const INHERITED_CHANGES = /^(set|drop)_(type|default|not_null|expression)$/;

/** ALTER COLUMN. Unless `only`, the tables below get what they inherit of it. */
export function alterColumn(
  draft: Draft,
  table: Table,
  name: string,
  change: Ddl.ColumnChange,
  only = false,
): void {
  const column = draft.column(table, name);
  if (/_(type|default|identity)$|^drop_not_null$/.test(change.kind)) {
    expandSerial(draft, table, column);
  }
  update(column, changesTo(draft, column, change));
  if (only || !INHERITED_CHANGES.test(change.kind)) return;
  for (const child of draft.children(table)) alterColumn(draft, child, name, change);
}

function changesTo(
  draft: Draft,
  column: Column,
  change: Ddl.ColumnChange,
): Parameters<typeof update<Column>>[1] {
  const option = (name: string, value: string, unset: string) => {
    const { [name]: _, ...rest } = column.options ?? {};
    return { options: filled(value === unset ? rest : { ...rest, [name]: value }) };
  };
  // With no identity, it is the default that numbers the rows, except where a keyword does.
  const autoIncrement = column.autoIncrement && draft.rules.numbering !== "identity";
  switch (change.kind) {
    case "set_type":
      return { type: typeOf(draft, change.type), collation: collationOf(draft, change.collation) };
    case "set_default":
      return { default: defaultOf(draft, change), autoIncrement };
    case "drop_default":
      return { default: undefined, autoIncrement: autoIncrement || !!column.identity };
    case "set_not_null":
      return { notNull: true };
    case "drop_not_null":
      return { notNull: false, notNullName: undefined };
    case "set_expression":
      return { generated: sqlOf(draft, change.expression) };
    case "drop_expression":
      return { generated: undefined, stored: false };
    case "add_identity":
      return { identity: identityOf(draft, change.identity), autoIncrement: true, notNull: true };
    case "drop_identity":
      return column.identity ? { identity: undefined, autoIncrement: false } : {};
    case "set_identity": {
      const identity = { ...column.identity };
      applyCounting(identity, change.options);
      return { identity: update(identity, { always: change.always ?? identity.always }) };
    }
    case "set_statistics":
      return option("statistics", String(change.target), "-1");
    case "set_storage":
      return option("storage", change.storage, "default");
    case "set_compression":
      return option("compression", change.compression, "default");
    case "set_parameters":
    case "reset_parameters":
      return { options: changedSettings(column.options, change) };
    case "set_invisible":
      return { invisible: change.invisible };
  }
}
