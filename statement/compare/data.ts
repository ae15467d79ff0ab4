type Fields = Readonly<Record<string, unknown>>;

/** Whether two JSON values are equal. Top-level fields in `ignored` do not count. */
export function sameData(a: unknown, b: unknown, ignored?: ReadonlySet<string>): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    return Array.isArray(a) && Array.isArray(b) && a.length === b.length &&
      a.every((item, at) => sameData(item, b[at]));
  }
  for (const key in a) {
    if (!ignored?.has(key) && !sameData((a as Fields)[key], (b as Fields)[key])) return false;
  }
  for (const key in b) {
    if (!ignored?.has(key) && (b as Fields)[key] !== undefined && !Object.hasOwn(a, key)) {
      return false;
    }
  }
  return true;
}

/** A copy with some fields replaced. One that becomes undefined or false is left out. */
export function patch<T extends object>(
  value: T,
  fields: { readonly [K in keyof T]?: T[K] | false },
): T {
  const kept: Record<string, unknown> = {};
  // Spreading both into one object first would take several times as long.
  for (const key in value) {
    const item = Object.hasOwn(fields, key) ? fields[key] : value[key];
    if (item !== undefined && item !== false) kept[key] = item;
  }
  for (const key in fields) {
    const item: unknown = fields[key];
    if (item !== undefined && item !== false) kept[key] = item;
  }
  return kept as T;
}

/** Things by their `name`. */
export function byName<T extends { readonly name?: string }>(
  items: readonly T[] = [],
): Map<string | undefined, T> {
  return new Map(items.map((item) => [item.name, item]));
}
