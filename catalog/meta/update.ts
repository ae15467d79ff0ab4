/** Brings the store's tables, or a part of them, in line with fresh rows. */

import type { Executor } from "../../providers/types.ts";
import { type MetaTableSpec, PROJECTED } from "./information_schema.ts";
import type { MetaRow } from "./projection.ts";

/** One row that an update added, changed or removed. */
export interface MetaChange {
  /** What happened to it. */
  readonly type: "add" | "modify" | "remove";
  /** The store's table, such as `_columns`. */
  readonly table: string;
  /** The row's primary key. */
  readonly key: Readonly<Record<string, unknown>>;
}

/** The rows of one table that have some values, which are in the store's own spelling. */
export interface Selection {
  readonly table: string;
  readonly values: Readonly<Record<string, unknown>>;
}

/** A table's rows before and after, by key, and the keys to bring up to date. */
interface Sides {
  readonly spec: MetaTableSpec;
  readonly old: Map<string, MetaRow>;
  readonly fresh: Map<string, MetaRow>;
  readonly chosen: Set<string>;
}

const named = (prefix: string) => ["catalog", "schema", "name"].map((end) => `${prefix}_${end}`);

/** Rows that name a table beside their owner, and so are out of date once that table is gone. */
const ALSO_NAMES: Readonly<Record<string, readonly string[]>> = {
  _referential_constraints: named("ref_table"),
  _view_column_usage: named("table"),
  _view_table_usage: named("table"),
};

function pick(row: MetaRow, columns: Iterable<string>): string {
  return JSON.stringify(Array.from(columns, (column) => row[column] ?? null));
}

function choose(sides: Sides, isChosen: (row: MetaRow) => boolean): void {
  for (const [key, row] of [...sides.old, ...sides.fresh]) if (isChosen(row)) sides.chosen.add(key);
}

function chooseFrom(all: ReadonlyMap<string, Sides>, { table, values }: Selection): void {
  const wanted = Object.entries(values);
  choose(all.get(table)!, (row) => wanted.every(([name, value]) => (row[name] ?? null) === value));
  const tables = all.get("_tables")!;
  for (const sides of all.values()) {
    const { name, owner } = sides.spec;
    if (owner) choose(sides, (row) => all.get(owner.table)!.chosen.has(pick(row, owner.columns)));
    if (!ALSO_NAMES[name]) continue;
    choose(sides, (row) => {
      const key = pick(row, ALSO_NAMES[name]);
      return tables.chosen.has(key) && tables.old.has(key) && !tables.fresh.has(key);
    });
  }
  const rowsOf = ({ chosen, old, fresh }: Sides) =>
    [...old, ...fresh].filter(([key]) => chosen.has(key)).map(([, row]) => row);
  const used = [...all.values()].flatMap(rowsOf);
  const arrays = new Set(used.map((row) => row.array_spec));
  choose(all.get("_element_types")!, (row) => arrays.has(row.specific_name));
  for (const prefix of ["collation", "character_set"]) {
    const sides = all.get(`_${prefix}s`)!;
    for (const key of new Set(used.map((row) => pick(row, named(prefix))))) {
      if (sides.fresh.has(key)) sides.chosen.add(key);
    }
  }
  // A new row needs its owner, though not the rest of what that owns.
  for (const { spec: { owner }, chosen, fresh } of [...all.values()].reverse()) {
    if (!owner) continue;
    const above = all.get(owner.table)!;
    for (const [own, row] of fresh) {
      const key = pick(row, owner.columns);
      if (chosen.has(own) && !above.old.has(key)) above.chosen.add(key);
    }
  }
}

async function write(tx: Executor, { spec, old, fresh, chosen }: Sides): Promise<MetaChange[]> {
  const columns = [...spec.columns.keys()];
  const changes: MetaChange[] = [];
  const added: unknown[][] = [];
  for (const key of chosen) {
    const [before, after] = [old.get(key), fresh.get(key)];
    const row = after ?? before;
    if (!row || before && after && pick(before, columns) === pick(after, columns)) continue;
    if (before) await tx.execute(`DELETE FROM ${spec.name} WHERE rowid = ?`, [before.rowid]);
    if (after) added.push(columns.map((column) => after[column] ?? null));
    changes.push({
      type: !before ? "add" : after ? "modify" : "remove",
      table: spec.name,
      key: Object.fromEntries(spec.key.map((column) => [column, row[column]])),
    });
  }
  if (added.length > 0) await tx.insertMany(spec.name, added, { columns });
  return changes;
}

/** Updates the selected rows with all that they own, or with no selection every row. */
export async function updateRows(
  tx: Executor,
  rows: ReadonlyMap<string, readonly MetaRow[]>,
  selection: Selection | undefined,
): Promise<MetaChange[]> {
  const all = new Map<string, Sides>();
  for (const spec of PROJECTED) {
    const byKey = (list: readonly MetaRow[] = []) =>
      new Map(list.map((row) => [pick(row, spec.key), row]));
    const stored = await tx.query<MetaRow>(`SELECT rowid, * FROM ${spec.name}`);
    all.set(spec.name, {
      spec,
      old: byKey(stored.rows),
      fresh: byKey(rows.get(spec.name)),
      chosen: new Set(),
    });
  }
  if (selection) chooseFrom(all, selection);
  else for (const sides of all.values()) choose(sides, () => true);
  const changes: MetaChange[][] = [];
  for (const sides of all.values()) changes.push(await write(tx, sides));
  return changes.flat();
}
