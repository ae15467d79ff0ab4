import { inDependencyOrder } from "../../../statement/compare/mentions.ts";
import { renderDdl } from "../../../statement/ddl/mod.ts";
import type * as Ddl from "../../../statement/ddl/nodes.ts";
import type { Dialect } from "../../../statement/dialects/types.ts";
import type { QualifiedName } from "../../../statement/schema/model.ts";
import { keyOf } from "../../../statement/schema/names.ts";
import { objectName } from "../../../statement/schema/to_ddl.ts";

/** Prints the statements that every engine's planner needs, through the one DDL renderer. */
export class DdlWriter {
  constructor(readonly dialect: Dialect) {}

  /** Any statement. */
  print(node: Ddl.DdlStatement): string {
    return renderDdl(node, this.dialect);
  }

  /** ALTER with one or more actions. */
  alter(type: Ddl.ObjectType, target: QualifiedName, ...actions: Ddl.AlterAction[]): string {
    return this.print({ kind: "alter", type, name: objectName(target), actions });
  }

  /** ALTER … RENAME TO. */
  rename(type: Ddl.ObjectType, from: QualifiedName, name: string): string {
    return this.alter(type, from, { kind: "rename", to: { name } });
  }

  /** DROP. */
  drop(type: Ddl.ObjectType, target: QualifiedName, extra: Partial<Ddl.Drop> = {}): string {
    return this.print({ kind: "drop", type, objects: [{ name: objectName(target) }], ...extra });
  }

  /** A name, for a query. */
  name(name: string): string {
    return this.dialect.quoteIdentifierIfNeeded(name);
  }

  /** A name with its schema, for a query. */
  path({ schema, name }: QualifiedName): string {
    return schema === undefined ? this.name(name) : `${this.name(schema)}.${this.name(name)}`;
  }
}

/** What an object is called in the database, before the plan's renames. */
export function formerName({ schema, name, renamedFrom }: Renamable): QualifiedName {
  return { schema, name: renamedFrom ?? name };
}

type Renamable = QualifiedName & { readonly renamedFrom?: string };

/** `wanted`, or with a number after it if that is taken. The result is taken from then on. */
export function freeName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 1; taken.has(name.toLowerCase()); count++) name = `${wanted}${count}`;
  taken.add(name.toLowerCase());
  return name;
}

/** The renamed items, each after the one that frees its new name. */
export function inRenameOrder<T extends Renamable>(items: readonly T[]): T[] {
  const key = (name: QualifiedName): string => keyOf(name).toLowerCase();
  const renamed = items.filter(({ renamedFrom }) => renamedFrom !== undefined);
  const holders = Map.groupBy(renamed, (item) => key(formerName(item)));
  return inDependencyOrder(renamed, (item) => holders.get(key(item)) ?? []);
}
