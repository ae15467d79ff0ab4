/** Writes an XML catalog. */

import type { Dialect } from "../../statement/dialects/mod.ts";
import type {
  ColumnType,
  Constraint,
  IndexShape,
  SchemaModel,
  Table,
  UserType,
} from "../../statement/schema/model.ts";
import { writeXml as serialise } from "../../utils/xml.ts";
import { writeType } from "./column_types.ts";
import { valueSql } from "./defaults.ts";
import type { Draft } from "./fields.ts";
import { dialectOf, FORMAT_VERSION } from "./header.ts";
import { lowerConstraints, plainColumns } from "./shorthand.ts";
import { writeRecord } from "./xml_records.ts";
import { schema } from "./xml_shapes.ts";

function typed(record: { type: ColumnType; default?: string }, dialect: Dialect): Draft {
  const { type, default: sql, ...rest } = record;
  // libgda's element for a literal, and ours for an expression.
  const isValue = sql !== undefined && !sql.endsWith(")") && valueSql(sql, type, dialect) === sql;
  return {
    ...rest,
    ...writeType(type, dialect),
    ...isValue ? { value: { text: sql } } : { default: sql },
  };
}

function indexed(record: IndexShape): Draft {
  const names = plainColumns(record.parts);
  const fitsList = names?.length &&
    names.every((name) => !/,|^$/.test(name) && name === name.trim());
  return fitsList ? { ...record, parts: [], columns: names.join(", ") } : record;
}

function constraint(record: Constraint): Draft {
  if (record.kind === "check") return record;
  if (record.kind !== "foreign") return indexed(record);
  const { table, columns, references } = record;
  const fields = columns.map((name, at) => ({ name, reffield: references[at] }));
  return { ...record, reftable: table.name, refschema: table.schema, fields };
}

function table(record: Table, dialect: Dialect): Draft {
  const { columns, rest } = lowerConstraints(record);
  return {
    ...record,
    columns: record.columns.map((column, at) => ({ ...typed(column, dialect), ...columns[at] })),
    constraints: rest.map(constraint),
    indexes: record.indexes.map(indexed),
  };
}

function userType(type: UserType, dialect: Dialect): Draft {
  if (type.kind === "enum") return type;
  if (type.kind === "domain") return typed(type, dialect);
  return { ...type, attributes: type.attributes.map((attribute) => typed(attribute, dialect)) };
}

/** The text of an XML catalog, which reads back as the same model. */
export function writeXml(model: SchemaModel): string {
  const dialect = dialectOf(model);
  return serialise(writeRecord(schema.name, {
    ...model,
    version: FORMAT_VERSION,
    types: model.types?.map((type) => userType(type, dialect)),
    tables: model.tables.map((each) => table(each, dialect)),
    views: model.views.map((view) => ({ ...view, indexes: view.indexes?.map(indexed) })),
  }, schema));
}
