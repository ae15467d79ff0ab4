import type { Baseline } from "../../providers/migrator.ts";
import { patch } from "../../statement/compare/data.ts";
import type { SchemaDiff } from "../../statement/compare/pairs.ts";
import type { QualifiedName, SchemaModel } from "../../statement/schema/model.ts";
import { keyOf } from "../../statement/schema/names.ts";

type Named = QualifiedName & { readonly renamedFrom?: string };

/** A declared schema as it will stand: its renames done, its fills and conversions used. */
export function settled(model: SchemaModel): SchemaModel {
  const done = <T extends { renamedFrom?: string }>(item: T): T =>
    patch<{ renamedFrom?: string }>(item, { renamedFrom: undefined }) as T;
  return patch(model, {
    types: model.types?.map((type) =>
      done(type.kind === "enum" ? { ...type, labels: type.labels.map(done) } : type)
    ),
    sequences: model.sequences?.map(done),
    views: model.views.map(done),
    tables: model.tables.map((table) => ({
      ...done(table),
      columns: table.columns.map((each) =>
        patch(done(each), { fill: undefined, using: undefined })
      ),
      constraints: table.constraints.map(done),
      indexes: table.indexes.map(done),
    })),
  });
}

/** The schema that a diff leads to. Parts that it leaves unnamed keep their names, or get one. */
export function outcomeOf(diff: SchemaDiff, baseline: Baseline): SchemaModel {
  return baseline.named(settled({ ...diff.to, tables: diff.tables.flatMap(({ to }) => to ?? []) }));
}

/** The current schema, declaring each of a diff's renames the other way round. */
export function wayBack(current: SchemaModel, diff: SchemaDiff): SchemaModel {
  const undo = <T extends Named>(
    items: readonly T[] = [],
    renamed: readonly T[] = [],
    inside: (item: T, later: T) => T = (item) => item,
  ): T[] => {
    const later = new Map(
      renamed.map((it) => [keyOf({ ...it, name: it.renamedFrom ?? it.name }), it]),
    );
    return items.map((item) => {
      const next = later.get(keyOf(item)) ?? item;
      return inside(next.name === item.name ? item : { ...item, renamedFrom: next.name }, next);
    });
  };
  return patch(current, {
    sequences: undo(current.sequences, diff.from.sequences),
    views: undo(current.views, diff.from.views),
    types: undo(
      current.types,
      diff.from.types,
      (type, later) =>
        type.kind === "enum" && later.kind === "enum"
          ? { ...type, labels: undo(type.labels, later.labels) }
          : type,
    ),
    tables: undo(current.tables, diff.from.tables, (table, later) => ({
      ...table,
      columns: undo(table.columns, later.columns),
    })),
  });
}
