/** Routines, triggers and the other objects that the model keeps as their CREATE statement. */

import type * as Ddl from "../../ddl/nodes.ts";
import { parseDdlText } from "../../ddl/parse.ts";
import { renderDdl } from "../../ddl/render.ts";
import type { QualifiedName, SqlObjectKind } from "../model.ts";
import { compact, labelOf } from "../names.ts";
import { memberKey, relationKey } from "../rules.ts";
import { typeParts } from "../types.ts";
import { statementOf, typeOf } from "./definitions.ts";
import { type Draft, redeclared, type SqlObject, undeclared, update } from "./draft.ts";

/** The statements that make such an object. */
export type ObjectNode =
  | Ddl.CreateRoutine
  | Ddl.CreateAggregate
  | Ddl.CreateTrigger
  | Ddl.CreatePolicy
  | Ddl.CreateRule
  | Ddl.CreateCollation
  | Ddl.CreateEvent
  | Ddl.CreateType;

// Each of these kinds holds types that are different to the engine, such as json and jsonb.
const BROAD_KINDS = new Set(["other", "text", "json"]);

/** The node of a statement that the draft holds as text. */
export function reparse(draft: Draft, sql: string): Ddl.DdlStatement {
  return parseDdlText(sql, draft.dialect, { lenient: true });
}

/** The argument types that tell a routine from others of its name. */
function signatureOf(draft: Draft, list: readonly Ddl.RoutineArgument[] = []): string {
  return list.filter(({ mode }) => mode !== "out").map(({ type }) => {
    const native = typeOf(draft, type).native!;
    const element = native.replace(/(\s*\[\d*\]|\s+array)+$/i, "");
    const { kind } = typeOf(draft, { kind: "raw", sql: element });
    const own = typeParts(element).name.replaceAll('"', "").replace(`${draft.defaultSchema}.`, "");
    return (BROAD_KINDS.has(kind) ? own : kind) + (element === native ? "" : "[]");
  }).join(",");
}

/** The part of an object's key that its overloads, or its namesakes on other tables, share. */
function stemOf(draft: Draft, kind: SqlObjectKind, { schema, name }: QualifiedName): string {
  return `${kind}\0${relationKey({ schema, name: memberKey(name, draft.rules) }, draft.rules)}\0`;
}

function keyOfObject(draft: Draft, object: SqlObject, node?: ObjectNode): string {
  const stem = stemOf(draft, object.kind, object);
  if (!draft.rules.overloads) return stem;
  if (!/function|procedure|aggregate/.test(object.kind)) return stem + (object.table ?? "");
  const routine = (node ?? reparse(draft, object.definition)) as Ddl.CreateRoutine;
  return stem + signatureOf(draft, routine.arguments);
}

/** Files the objects again, after their names, tables or argument types have changed. */
export function refile(draft: Draft): void {
  const objects = [...draft.objects.values()];
  draft.objects.clear();
  for (const object of objects) draft.objects.set(keyOfObject(draft, object), object);
}

/** Adds an object, or replaces it where the statement says OR REPLACE. */
export function createObject(draft: Draft, node: ObjectNode): void {
  const kind = node.kind === "create_routine"
    ? node.type
    : node.kind === "create_type"
    ? "range"
    : node.kind.slice("create_".length) as SqlObjectKind;
  const own = node.kind === "create_policy" || node.kind === "create_rule"
    ? { name: node.name }
    : node.name;
  const table = "table" in node ? draft.relationName(node.table) : undefined;
  const { schema, name } = draft.declared(own);
  const object = compact<SqlObject>({
    kind,
    schema: table ? table.schema : schema,
    name,
    table: table?.name,
    definition: "",
  });
  const key = keyOfObject(draft, object, node);
  const existing = draft.objects.get(key);
  if ("temporary" in node || (existing && "ifNotExists" in node)) return;
  if (existing && !("orReplace" in node)) throw redeclared(kind, labelOf(object));
  // It is filed first, so that its own name is qualified with the rest.
  draft.objects.set(key, update(object, { comment: existing?.comment }));
  object.definition = statementOf(draft, node);
}

/** The triggers, rules and policies of a table or view. */
export function objectsOn(draft: Draft, relation: QualifiedName): SqlObject[] {
  return [...draft.objects.values()].filter(({ schema, table }) =>
    table !== undefined && draft.sameRelation({ schema, name: table }, relation)
  );
}

const KINDS: Partial<Record<Ddl.ObjectType, readonly SqlObjectKind[]>> = {
  function: ["function"],
  procedure: ["procedure"],
  aggregate: ["aggregate"],
  routine: ["function", "procedure", "aggregate"],
  trigger: ["trigger"],
  rule: ["rule"],
  policy: ["policy"],
  collation: ["collation"],
  event: ["event"],
  type: ["range"],
};

/** Whether objects of a type are kept as text. Of the types, only ranges are. */
export function isKeptAsText(type: Ddl.ObjectType): boolean {
  return type in KINDS;
}

/** The object that ALTER, DROP or COMMENT ON names. With no arguments, any overload will do. */
export function findObject(
  draft: Draft,
  type: Ddl.ObjectType,
  reference: Ddl.ObjectReference,
): SqlObject | undefined {
  const { overloads } = draft.rules;
  const table = reference.table && draft.relationName(reference.table);
  const names = table
    ? [{ schema: table.schema, name: draft.name(reference.name.name) }]
    : draft.candidates(reference.name);
  const suffix = !overloads
    ? ""
    : table?.name ?? (reference.arguments && signatureOf(draft, reference.arguments));
  for (const name of names) {
    for (const kind of KINDS[type] ?? []) {
      const stem = stemOf(draft, kind, name);
      const key = suffix === undefined
        ? draft.objects.keys().find((each) => each.startsWith(stem))
        : stem + suffix;
      if (key !== undefined && draft.objects.has(key)) return draft.objects.get(key);
    }
  }
}

/** Changes an object by way of its node, and prints it again. */
export function reprint<T extends ObjectNode>(
  draft: Draft,
  object: SqlObject,
  change: (node: T) => T,
): void {
  object.definition = renderDdl(change(reparse(draft, object.definition) as T), draft.dialect);
}

/** ALTER FUNCTION's new characteristics, with its `SET` clauses merged into the old ones. */
export function withTraits(node: Ddl.CreateRoutine, traits: Ddl.RoutineTraits): Ddl.CreateRoutine {
  let settings = [...node.settings ?? []];
  for (const setting of traits.settings ?? []) {
    settings = settings.filter(({ name }) => name !== setting.name && setting.name !== "all");
    if (setting.value !== "reset" && setting.value !== "default") settings.push(setting);
  }
  return { ...node, ...traits, settings };
}

/** An error for an ALTER, DROP or COMMENT ON whose object is not declared. */
export function undeclaredObject(
  draft: Draft,
  type: Ddl.ObjectType,
  reference: Ddl.ObjectReference,
): Error {
  const list = reference.arguments && `(${signatureOf(draft, reference.arguments)})`;
  const { tables, views, types, sequences, objects } = draft;
  const known = list ? [] : [...tables, ...views, ...types, ...sequences, ...objects.values()];
  return undeclared(
    type,
    labelOf(draft.declared(reference.name)) + (list ?? ""),
    known.map(labelOf),
  );
}
