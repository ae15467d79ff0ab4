import type { IndexShape, SqlObject, Table, UserType, View } from "../schema/model.ts";
import { patch } from "./data.ts";

/** The place of a piece of SQL text in a schema. */
export interface SqlSite {
  /** What the text is. A `condition` is a check's or a partial index's; a `key` is indexed. */
  readonly role:
    | "default"
    | "on_update"
    | "generated"
    | "migration"
    | "condition"
    | "key"
    | "partition_by"
    | "bound"
    | "virtual"
    | "query"
    | "definition";
  /** The column that it belongs to. */
  readonly column?: string;
}

/** Gives the text to put in a site. */
export type SqlMapper = (sql: string, site: SqlSite) => string;

function mapIfAny(sql: string | undefined, map: SqlMapper, site: SqlSite): string | undefined {
  return sql === undefined ? undefined : map(sql, site);
}

function mapIndexSql<T extends IndexShape>(index: T, map: SqlMapper): T {
  if (index.where === undefined && index.parts.every((part) => !part.expression)) return index;
  return patch<IndexShape>(index, {
    where: mapIfAny(index.where, map, { role: "condition" }),
    parts: index.parts.map((part) =>
      patch(part, { expression: mapIfAny(part.expression, map, { role: "key" }) })
    ),
  }) as T;
}

/** A table with each piece of its SQL text replaced. */
export function mapTableSql(table: Table, map: SqlMapper): Table {
  return patch(table, {
    columns: table.columns.map((each) => {
      const other = each.onUpdate ?? each.generated ?? each.fill ?? each.using;
      if (other === undefined) {
        const sql = mapIfAny(each.default, map, { role: "default", column: each.name });
        return sql === each.default ? each : { ...each, default: sql };
      }
      const column = each.name;
      return patch(each, {
        default: mapIfAny(each.default, map, { role: "default", column }),
        onUpdate: mapIfAny(each.onUpdate, map, { role: "on_update", column }),
        generated: mapIfAny(each.generated, map, { role: "generated", column }),
        fill: mapIfAny(each.fill, map, { role: "migration", column }),
        using: mapIfAny(each.using, map, { role: "migration", column }),
      });
    }),
    constraints: table.constraints.map((each) => {
      if (each.kind === "foreign") return each;
      if (each.kind !== "check") return mapIndexSql(each, map);
      return { ...each, expression: map(each.expression, { role: "condition" }) };
    }),
    indexes: table.indexes.map((index) => mapIndexSql(index, map)),
    partitionBy: mapIfAny(table.partitionBy, map, { role: "partition_by" }),
    bound: mapIfAny(table.bound, map, { role: "bound" }),
    virtual: mapIfAny(table.virtual, map, { role: "virtual" }),
  });
}

/** A view with each piece of its SQL text replaced. */
export function mapViewSql(view: View, map: SqlMapper): View {
  return patch(view, {
    definition: map(view.definition, { role: "query" }),
    indexes: view.indexes?.map((index) => mapIndexSql(index, map)),
  });
}

/** A type with each piece of its SQL text replaced. */
export function mapTypeSql(type: UserType, map: SqlMapper): UserType {
  if (type.kind !== "domain") return type;
  return patch(type, {
    default: mapIfAny(type.default, map, { role: "default" }),
    checks: type.checks.map((check) => ({
      ...check,
      expression: map(check.expression, { role: "condition" }),
    })),
  });
}

/** An object with its statement replaced. */
export function mapObjectSql(object: SqlObject, map: SqlMapper): SqlObject {
  return { ...object, definition: map(object.definition, { role: "definition" }) };
}

/** Every piece of SQL text in a part of a schema. */
export function sqlIn<T>(
  value: T,
  mapSql: (value: T, map: SqlMapper) => T,
): { readonly sql: string; readonly site: SqlSite }[] {
  const found: { sql: string; site: SqlSite }[] = [];
  mapSql(value, (sql, site) => {
    found.push({ sql, site });
    return sql;
  });
  return found;
}
