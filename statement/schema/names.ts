import type { Constraint, Key, QualifiedName, Table } from "./model.ts";

/** A map key that no other name shares. */
export function keyOf({ schema, name }: QualifiedName): string {
  return `${schema ?? ""}\0${name}`;
}

/** The name as messages and patterns spell it: `book` or `shop.book`. */
export function labelOf({ schema, name }: QualifiedName): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

/** Objects by {@link keyOf}. */
export function byKey<T extends QualifiedName>(objects: readonly T[] = []): Map<string, T> {
  return new Map(objects.map((object) => [keyOf(object), object]));
}

/** Whether a constraint is built on an index. */
export function isKey(constraint: Constraint): constraint is Key {
  return "parts" in constraint;
}

/** The table's primary key, if it has one. */
export function primaryKeyOf(table: Table): Key | undefined {
  return table.constraints.find((constraint): constraint is Key => constraint.kind === "primary");
}

/** The plain columns of a key or index. */
export function columnsOf(key: Pick<Key, "parts"> | undefined): string[] {
  return key?.parts.flatMap(({ column }) => column ?? []) ?? [];
}

/** A copy without the fields that are undefined, null or false, which the model leaves out. */
export function compact<T extends object>(
  fields: { [K in keyof T]: T[K] | undefined | null | false },
): T {
  const kept: Record<string, unknown> = {};
  for (const key in fields) {
    const value: unknown = fields[key];
    if (value !== undefined && value !== null && value !== false) kept[key] = value;
  }
  return kept as T;
}

/** The list or settings, unless empty. */
export function filled<T extends object>(values: T | null | undefined): T | undefined {
  return values && Object.keys(values).length > 0 ? values : undefined;
}
