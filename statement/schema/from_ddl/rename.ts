/** Renames and moves between schemas, which reach all that refers to the object. */

import type * as Ddl from "../../ddl/nodes.ts";
import { tokenize } from "../../lexer/lexer.ts";
import type { QualifiedName } from "../model.ts";
import { labelOf } from "../names.ts";
import { type Draft, type Mutable, parentsOf, redeclared, type Sequence } from "./draft.ts";
import {
  type Shelf,
  type SqlObject,
  type Table,
  update,
  type UserType,
  type View,
} from "./draft.ts";
import { indexesOf, registerIndex } from "./implied_names.ts";
import { ownedSequences, pinSequence } from "./sequences.ts";
import { type ObjectNode, objectsOn, refile, reprint } from "./sql_objects.ts";
import { isOfType, type Named, rewriteAll, rewriteDependants, rewriteTable } from "./sql_text.ts";
import { roleOf, withName } from "./sql_text.ts";

function follow(draft: Draft, role: Named, from: QualifiedName, to: QualifiedName): void {
  rewriteAll(draft, (sql) => withName(draft, sql, role, from, to));
}

/** Gives an object its new name on its shelf, and returns the old one. */
function move<T extends Table | View | Sequence | UserType>(
  draft: Draft,
  shelf: Shelf<T>,
  item: T,
  to: QualifiedName,
): QualifiedName {
  const from = { schema: item.schema, name: item.name };
  shelf.move(item, to);
  if (from.name !== to.name) draft.noteRename(item, from.name);
  return from;
}

/** Renames or moves a sequence. */
export function moveSequence(draft: Draft, sequence: Sequence, to: QualifiedName): void {
  follow(draft, "relation", move(draft, draft.sequences, sequence, to), to);
}

/** Renames or moves an enum, domain or composite type. */
export function moveType(draft: Draft, type: UserType, to: QualifiedName): void {
  follow(draft, "type", move(draft, draft.types, type, to), to);
  refile(draft);
}

function moveTable(draft: Draft, table: Table, to: QualifiedName): QualifiedName {
  if (table.name !== to.name) {
    for (const column of table.columns) pinSequence(draft, table, column);
  }
  for (const sequence of ownedSequences(draft, table)) {
    sequence.ownedBy!.table = to.name;
    if (sequence.schema !== to.schema) {
      moveSequence(draft, sequence, { ...to, name: sequence.name });
    }
  }
  const from = move(draft, draft.tables, table, to);
  for (const other of draft.tables) {
    const references = other.constraints.flatMap((each) =>
      each.kind === "foreign" ? each.table : []
    );
    for (const name of [...references, ...parentsOf(other)]) {
      if (draft.sameRelation(name, from)) update(name, { schema: to.schema, name: to.name });
    }
  }
  // MySQL renames the constraints that it named after the table.
  for (const each of draft.rules.impliedNames === "counted" ? table.constraints : []) {
    const name = each.name ?? draft.impliedNames.get(each)!;
    const suffix = name.startsWith(from.name) ? name.slice(from.name.length) : "";
    if (!/^_(ibfk|chk)_\d+$/.test(suffix)) continue;
    if (each.name === undefined) draft.impliedNames.set(each, to.name + suffix);
    else each.name = to.name + suffix;
  }
  return from;
}

/** Renames or moves a table or view. */
export function moveRelation(draft: Draft, relation: Table | View, to: QualifiedName): void {
  const isTable = "constraints" in relation;
  if ((isTable ? draft.views : draft.tables).get(to)) {
    throw redeclared("table or view", labelOf(to));
  }
  const attached = objectsOn(draft, relation);
  const from = isTable ? moveTable(draft, relation, to) : move(draft, draft.views, relation, to);
  for (const index of indexesOf(relation)) registerIndex(draft, relation, index);
  for (const object of attached) {
    update(object, { schema: to.schema, table: to.name });
    if (draft.rules.viewsBind === "name") {
      reprint<Ddl.CreateTrigger>(draft, object, (node) => ({ ...node, table: to }));
    }
  }
  follow(draft, "relation", from, to);
  if (draft.rules.viewsBind === "object") follow(draft, "type", from, to);
  refile(draft);
}

/** Renames or moves an object that is kept as text. */
export function moveObject(draft: Draft, object: SqlObject, to: QualifiedName): void {
  const from = { schema: object.schema, name: object.name };
  const role = roleOf(object);
  const overloaded = draft.objects.values().some((each) =>
    each !== object && roleOf(each) === role && draft.sameRelation(each, from)
  );
  if (role && !overloaded && draft.rules.viewsBind === "object") follow(draft, role, from, to);
  else {
    reprint<ObjectNode>(
      draft,
      object,
      (node) =>
        node.kind === "create_policy" || node.kind === "create_rule"
          ? { ...node, name: to.name }
          : { ...node, name: object.table === undefined ? to : { name: to.name } },
    );
  }
  if (role === "collation") {
    for (const table of draft.tables) {
      for (const each of [...table.columns, ...indexesOf(table).flatMap(({ parts }) => parts)]) {
        if (each.collation === from.name) each.collation = to.name;
      }
    }
  }
  update<Mutable<QualifiedName>>(object, { schema: to.schema, name: to.name });
  refile(draft);
}

/** ALTER SCHEMA … RENAME TO. */
export function renameSchema(draft: Draft, from: string | undefined, to: string | undefined): void {
  const each = <T extends QualifiedName>(
    all: Iterable<T>,
    moveOne: (draft: Draft, item: T, to: QualifiedName) => void,
  ) => {
    for (const item of [...all]) {
      if (item.schema === from) moveOne(draft, item, { schema: to, name: item.name });
    }
  };
  each([...draft.tables, ...draft.views], moveRelation);
  each(draft.sequences, moveSequence);
  each(draft.types, moveType);
  each(draft.objects.values(), moveObject);
  for (const extension of draft.extensions) {
    if (from !== undefined && extension.schema === from) {
      extension.schema = to ?? draft.defaultSchema;
    }
  }
  const at = draft.schemas.findIndex(({ name }) => name === from);
  const [old] = at === -1 ? [] : draft.schemas.splice(at, 1);
  if (to !== undefined) draft.schemas.push({ ...old, name: to });
}

/** Follows a renamed enum label into the defaults, checks and views that hold it. */
export function followLabel(draft: Draft, type: UserType, from: string, to: string): void {
  const rewrite = (sql: string, typed: readonly string[]) => {
    const tokens = tokenize(sql, draft.dialect, { parameters: false });
    const compared = sql === draft.dialect.quoteString(from) ||
      tokens.some(({ kind, value }) => kind !== "string" && typed.includes(value));
    return tokens.reduceRight((text, { kind, value, start, end }, at) => {
      if (kind !== "string" || value !== from) return text;
      const cast = tokens[at + 1].key === "::" && /^[\w."]+/.exec(sql.slice(tokens[at + 2].start));
      const isLabel = cast ? isOfType(draft, cast[0], type) : compared;
      return isLabel
        ? text.slice(0, start) + draft.dialect.quoteString(to) + text.slice(end)
        : text;
    }, sql);
  };
  const everywhere: string[] = [];
  for (const table of draft.tables) {
    const typed = table.columns.filter((column) => isOfType(draft, column.type.native, type));
    const others = new Map(table.columns.map((column) => [column, column.default]));
    const names = typed.map(({ name }) => name);
    everywhere.push(...names);
    rewriteTable(table, (sql) => rewrite(sql, names));
    // The same word as the default of a column of another type is only text.
    for (const [column, sql] of others) {
      if (!typed.includes(column)) update(column, { default: sql });
    }
  }
  rewriteDependants(draft, (sql) => rewrite(sql, everywhere));
}
