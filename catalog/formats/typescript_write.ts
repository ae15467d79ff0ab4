/** Writes a catalog as a TypeScript module. Every name and text in it is a string literal. */

import type { Dialect } from "../../statement/dialects/mod.ts";
import type * as model from "../../statement/schema/model.ts";
import { filled, labelOf } from "../../statement/schema/names.ts";
import { checkRecord } from "./check_shape.ts";
import { writeType } from "./column_types.ts";
import { literalSql } from "./defaults.ts";
import type { Draft } from "./fields.ts";
import { dialectOf } from "./header.ts";
import { layOut } from "./lay_out.ts";
import { catalog } from "./shapes.ts";
import { lowerConstraints, plainColumns } from "./shorthand.ts";

/** Records by key. Where the name cannot be the key, it is stated. */
function keyed(records: readonly Draft[]): Draft | undefined {
  const names = new Set(
    records.filter(({ schema }) => schema === undefined).map(({ name }) => name),
  );
  return filled(Object.fromEntries(records.map(({ name, ...rest }) => {
    // JavaScript would move a key that is a number to the front.
    if (rest.schema === undefined && !/^\d+$/.test(name)) return [name, rest];
    let key = rest.schema === undefined ? `_${name}` : labelOf({ schema: rest.schema, name });
    while (names.has(key)) key += "_";
    names.add(key);
    return [key, { name, ...rest }];
  })));
}

/** The default as a value, if that gives the same SQL, and otherwise as SQL. */
function defaultOf(sql: string | undefined, type: model.ColumnType, dialect: Dialect): Draft {
  if (sql === undefined) return {};
  const isText = /^(char|varchar|text)$/.test(type.kind) && sql.startsWith("'");
  const value = isText
    ? sql.slice(1, -1).replaceAll("''", "'")
    : type.kind === "boolean"
    ? sql === "TRUE"
    : /^(smallint|integer|bigint|real|double)$/.test(type.kind) && /^-?\d{1,9}$/.test(sql)
    ? Number(sql) + 0
    : undefined;
  const isSame = value !== undefined && !sql.includes("\0") &&
    literalSql(value, type, dialect, undefined) === sql;
  return isSame ? { default: value } : { defaultSql: sql };
}

function typed(
  record: { name: string; type: model.ColumnType; default?: string },
  dialect: Dialect,
): Draft {
  const { name, type, default: sql, ...rest } = record;
  // The portable kind is always there, since row types are inferred from it.
  const fields = type.kind === "other" || type.native === undefined
    ? writeType(type, dialect)
    : { type: type.kind, size: type.size, scale: type.scale, native: type.native };
  return { name, ...fields, ...rest, ...defaultOf(sql, type, dialect) };
}

function indexed({ parts, ...rest }: model.IndexShape): Draft {
  return { ...rest, columns: parts.map((part) => plainColumns([part])?.[0] ?? part) };
}

function table(record: model.Table, dialect: Dialect, isKey: (name: string) => boolean): Draft {
  // A column's `check` is one bare condition, so any other check stays with the table.
  const checked = new Set<string | undefined>();
  const end = record.constraints.findIndex((each) =>
    each.kind === "check" &&
    (Object.keys(each).length > 3 || checked.size === checked.add(each.column).size)
  );
  const head = end === -1 ? record.constraints : record.constraints.slice(0, end);
  const { columns, rest } = lowerConstraints({ ...record, constraints: head });
  const constraints = [...rest, ...record.constraints.slice(head.length)].map((each) => {
    if (each.kind === "check") return each;
    if (each.kind !== "foreign") return indexed(each);
    const { schema, name } = each.table;
    const table = schema === undefined && isKey(name) ? name : each.table;
    return { ...each, table, references: filled(each.references) };
  });
  return {
    ...record,
    columns: keyed(record.columns.map((column, at) => {
      const { pkey, unique, checks } = columns[at];
      return {
        ...typed(column, dialect),
        ...pkey && { primaryKey: true, notNull: column.notNull ? undefined : false },
        unique,
        check: checks?.[0].expression,
      };
    })),
    constraints: filled(constraints),
    indexes: filled(record.indexes.map(indexed)),
  };
}

function userType(type: model.UserType, dialect: Dialect): Draft {
  const { kind } = type;
  if (kind === "domain") return { kind, ...typed(type, dialect), checks: filled(type.checks) };
  if (kind === "composite") {
    return { ...type, attributes: type.attributes.map((each) => typed(each, dialect)) };
  }
  const labels = type.labels.map((label) => label.renamedFrom === undefined ? label.name : label);
  return { ...type, labels };
}

function key(name: string): string {
  // Written any other way, this key would set the object's prototype.
  if (name === "__proto__") return '["__proto__"]';
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}

/** The text of a module whose default export is the catalog. */
export function writeTypeScript(source: model.SchemaModel): string {
  const whole = checkRecord(source, catalog, []) as model.SchemaModel;
  const dialect = dialectOf(whole);
  const plain = new Set(
    whole.tables.filter(({ schema }) => schema === undefined).map((t) => t.name),
  );
  const isKey = (name: string) => plain.has(name) && !/^\d+$/.test(name);
  const definition = {
    ...whole,
    types: whole.types?.map((type) => userType(type, dialect)),
    tables: keyed(whole.tables.map((each) => table(each, dialect, isKey))) ?? {},
    views: keyed(whole.views.map((view) => ({ ...view, indexes: view.indexes?.map(indexed) }))),
  };
  return 'import { defineCatalog } from "@gda/gda";\n\n' +
    `export default defineCatalog(${layOut(definition, { key, trailingComma: true })});\n`;
}
