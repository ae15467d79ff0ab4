/** Enums, domains and composite types. */

import type * as Ddl from "../../ddl/nodes.ts";
import type { Attribute, Check, Domain, EnumType } from "../model.ts";
import { compact } from "../names.ts";
import { unreadableAction } from "./alter_table.ts";
import { collationOf, constraintOf, typeOf } from "./definitions.ts";
import { type Draft, type Mutable, redeclared, remove, undeclared, unreadable } from "./draft.ts";
import { update, type UserType } from "./draft.ts";
import { joinedName } from "./implied_names.ts";
import { followLabel } from "./rename.ts";
import { createObject } from "./sql_objects.ts";
import { sqlOf } from "./sql_text.ts";

function attributeOf(draft: Draft, node: Ddl.ColumnDefinition): Mutable<Attribute> {
  return compact<Attribute>({
    name: draft.name(node.name),
    type: typeOf(draft, node.type),
    collation: collationOf(draft, node.collation),
  });
}

function head(draft: Draft, node: Ddl.CreateType | Ddl.CreateDomain) {
  const renamedFrom = draft.hintsFor(node)?.renamedFrom;
  return { ...draft.declared(node.name), ...renamedFrom !== undefined && { renamedFrom } };
}

/** CREATE TYPE. A shell type only reserves the name for the statement that follows. */
export function createType(draft: Draft, node: Ddl.CreateType): void {
  const { definition } = node;
  if (definition?.kind === "enum") {
    const labels = definition.labels.map((name, at) => ({ name, ...draft.hintsFor(at) }));
    draft.types.add({ kind: "enum", ...head(draft, node), labels });
  } else if (definition?.kind === "composite") {
    const attributes = definition.attributes.map((each) => attributeOf(draft, each));
    draft.types.add({ kind: "composite", ...head(draft, node), attributes });
  } else if (definition?.kind === "range") createObject(draft, node);
  else if (definition) throw unreadable("a base type");
}

function constrain(draft: Draft, domain: Mutable<Domain>, node: Ddl.TableConstraint): void {
  if (node.kind !== "check") return void (domain.notNull = true);
  const check = constraintOf(draft, node) as Mutable<Check>;
  for (let count = 0; check.name === undefined; count++) {
    const name = joinedName(domain.name, "", `check${count || ""}`);
    if (draft.member(domain.checks, name)) continue;
    draft.impliedNames.set(check, name);
    break;
  }
  domain.checks.push(check);
}

/** CREATE DOMAIN. */
export function createDomain(draft: Draft, node: Ddl.CreateDomain): void {
  const domain = compact<Mutable<Domain>>({
    kind: "domain",
    ...head(draft, node),
    type: typeOf(draft, node.type),
    default: node.default && sqlOf(draft, node.default),
    collation: collationOf(draft, node.collation),
    checks: [],
  });
  for (const constraint of node.constraints ?? []) constrain(draft, domain, constraint);
  draft.types.add(domain);
}

/** The check or attribute of a name, which has to be there. */
export function need<T extends { name?: string }>(
  draft: Draft,
  list: T[],
  kind: string,
  name: Ddl.Name,
): T {
  const found = draft.member(list, draft.name(name));
  if (!found) throw undeclared(kind, draft.name(name), list.flatMap((each) => each.name ?? []));
  return found;
}

function alterEnum(draft: Draft, type: Mutable<EnumType>, action: Ddl.AlterAction): void {
  const { labels } = type;
  const place = (label: string) => {
    const at = labels.findIndex(({ name }) => name === label);
    if (at === -1) throw undeclared("label", label, labels.map(({ name }) => name));
    return at;
  };
  if (action.kind !== "add_value" && action.kind !== "rename_value") throw unreadableAction(action);
  const name = action.kind === "add_value" ? action.value : action.to;
  if (labels.some((label) => label.name === name)) {
    if ("ifNotExists" in action) return;
    throw redeclared("label", name);
  }
  if (action.kind === "rename_value") {
    draft.noteRename(Object.assign(labels[place(action.value)], { name }), action.value);
    return followLabel(draft, type, action.value, name);
  }
  const { before, after } = action;
  const at = before !== undefined
    ? place(before)
    : after !== undefined
    ? place(after) + 1
    : labels.length;
  labels.splice(at, 0, { name });
}

function alterDomain(draft: Draft, domain: Mutable<Domain>, action: Ddl.AlterAction): void {
  const check = (name: Ddl.Name) => need(draft, domain.checks, "constraint", name);
  switch (action.kind) {
    case "alter_domain": {
      const { change } = action;
      return void update(
        domain,
        change.kind.endsWith("not_null")
          ? { notNull: change.kind === "set_not_null" }
          : { default: change.kind === "set_default" && sqlOf(draft, change.default) },
      );
    }
    case "add_constraint":
      return constrain(draft, domain, action.constraint);
    case "drop_constraint": {
      if (action.ifExists && !draft.member(domain.checks, draft.name(action.name))) return;
      const dropped = check(action.name);
      return remove(domain.checks, (each) => each === dropped);
    }
    case "rename_constraint":
      return void (check(action.name).name = draft.name(action.to));
    case "validate_constraint":
      return void delete check(action.name).notValid;
    default:
      throw unreadableAction(action);
  }
}

/** One action of ALTER TYPE or ALTER DOMAIN, other than a rename or a move. */
export function alterType(draft: Draft, type: UserType, action: Ddl.AlterAction): void {
  if (type.kind === "enum") return alterEnum(draft, type, action);
  if (type.kind === "domain") return alterDomain(draft, type, action);
  const attribute = (name: Ddl.Name) => need(draft, type.attributes, "attribute", name);
  if (action.kind === "add_column") type.attributes.push(attributeOf(draft, action.column));
  else if (action.kind === "rename_column") attribute(action.name).name = draft.name(action.to);
  else if (action.kind === "alter_column" && action.change.kind === "set_type") {
    const { change } = action;
    update(attribute(action.name), {
      type: typeOf(draft, change.type),
      collation: collationOf(draft, change.collation),
    });
  } else if (action.kind === "drop_column") {
    if (action.ifExists && !draft.member(type.attributes, draft.name(action.name))) return;
    const dropped = attribute(action.name);
    remove(type.attributes, (each) => each === dropped);
  } else throw unreadableAction(action);
}
