/** Reads an XML catalog: libgda's format, and what this one adds to it. */

import type { ColumnType, SchemaModel } from "../../statement/schema/model.ts";
import { compact } from "../../statement/schema/names.ts";
import { parseXml } from "../../utils/xml.ts";
import { copyPlace, fail, formatFault, placeOf, quote, setPlace } from "../places.ts";
import { readType, type TypeContext, typeContext } from "./column_types.ts";
import { valueSql } from "./defaults.ts";
import type { Draft } from "./fields.ts";
import { checkVersion, type Reading, settleDialect } from "./header.ts";
import { readConstraints } from "./raw_constraint.ts";
import { expandSerial, liftConstraints } from "./shorthand.ts";
import { readRecord } from "./xml_records.ts";
import { schema } from "./xml_shapes.ts";

/** libgda keeps a size on `<value>`, and heeds it for few types. Zero means none. */
function sized(type: ColumnType, value: Draft): ColumnType {
  const { kind, native } = type;
  if (native !== undefined || type.size !== undefined || !(value.size > 0)) return type;
  if (kind === "decimal") {
    return compact<ColumnType>({ kind, size: value.size, scale: value.scale });
  }
  return kind === "varchar" || kind === "char" ? { kind, size: value.size } : type;
}

/** Finishes a column, domain or attribute: its type, and its `<value>`. */
function finishTyped(record: Draft, context: TypeContext): void {
  const { value = {} } = record;
  const type = record.type = sized(readType(record, context), value);
  for (const key of ["size", "scale", "native", "value"]) delete record[key];
  if (value.text === undefined) return;
  if (record.default !== undefined) {
    fail(placeOf(value), `expected <value> or <default> in ${quote(record.name)}, found both.`);
  }
  const sql = valueSql(value.text, type, context.dialect);
  if (typeof sql !== "string") {
    fail(
      placeOf(value),
      `expected ${sql.expected} as the default of ${quote(record.name)}, found ` +
        `${quote(value.text)}. Put an SQL expression in <default>.`,
    );
  }
  record.default = sql;
}

/** Turns `columns="a, b"` into parts. */
function finishParts(record: Draft): void {
  if (record.columns === undefined) return;
  const place = placeOf(record, "columns");
  if (record.parts.length > 0) fail(place, 'expected "columns" or <part> elements, found both.');
  record.parts = (record.columns as string).split(",").map((name) =>
    setPlace({ column: name.trim() }, place)
  );
  delete record.columns;
}

function finishForeignKey(key: Draft): Draft {
  const { reftable: name, refschema: schema, fields } = key;
  if (name === undefined) fail(placeOf(key), 'expected the attribute "reftable" in <fkey>.');
  const lacking = fields.filter((field: Draft) => field.reffield === undefined);
  if (lacking.length > 0 && lacking.length < fields.length) {
    fail(placeOf(lacking[0]), 'expected "reffield" on every <fk_field> of a key, or on none.');
  }
  const listOf = (records: Draft[], field: string) =>
    setPlace(
      records.map((record) => record[field]),
      placeOf(key),
      new Map(records.map((record, at) => [at, placeOf(record, field)!])),
    );
  key.columns = listOf(fields, "name");
  key.table = setPlace(compact({ schema, name }), placeOf(key, "reftable"));
  key.references = listOf(lacking.length > 0 ? [] : fields, "reffield");
  for (const field of ["reftable", "refschema", "fields"]) delete key[field];
  return key;
}

/** A record that has had a field deleted is slow to read from then on, and a copy of it is not. */
function renewed(record: Draft): Draft {
  return copyPlace(record, { ...record });
}

function finishTable(table: Draft, context: TypeContext, notes: string[]): void {
  for (const column of table.columns) {
    expandSerial(column);
    finishTyped(column, context);
  }
  const constraints = liftConstraints(table.columns);
  for (const constraint of table.constraints) {
    const place = placeOf(constraint);
    if (constraint.kind === "sql") {
      if (constraint.sql === undefined) continue;
      const columns = table.columns.map(({ name }: Draft) => name);
      constraints.push(...readConstraints(constraint.sql, columns, context.dialect, place));
    } else if (constraint.kind !== "foreign") {
      finishParts(constraint);
      constraints.push(constraint);
    } else if (constraint.fields.length > 0) constraints.push(finishForeignKey(constraint));
    // The DTD in libgda's manual allows it.
    else notes.push(formatFault({ place, message: "an <fkey> with no <fk_field> makes no key." }));
  }
  table.indexes.forEach(finishParts);
  table.columns = table.columns.map(renewed);
  table.constraints = constraints.map(renewed);
  table.indexes = table.indexes.map(renewed);
}

function finishView(view: Draft): void {
  view.name ??= view.view ?? fail(placeOf(view), 'expected the attribute "name" in <view>.');
  for (const key of ["view", "ifnotexists", "ifnoexists", "ifnoexist"]) delete view[key];
  view.indexes?.forEach(finishParts);
}

/** Reads the text of an XML catalog. Its parts are checked one by one, not against each other. */
export function readXml(text: string, file?: string): Reading {
  const root = parseXml(text, file);
  if (root.name !== schema.name) {
    fail(root.position, `expected the root element <schema> of a catalog, found <${root.name}>.`);
  }
  // First, as a later version may hold what this one refuses.
  const { version } = root.attributes;
  checkVersion(version && (Number(version) || version), root.attributePositions.version);
  const catalog = readRecord(root, schema);
  delete catalog.version;

  const context = typeContext(settleDialect(catalog), catalog.types);
  const notes: string[] = [];
  for (const type of catalog.types ?? []) {
    if (type.kind === "domain") finishTyped(type, context);
    for (const attribute of type.attributes ?? []) finishTyped(attribute, context);
  }
  for (const table of catalog.tables) finishTable(table, context, notes);
  catalog.views.forEach(finishView);
  return { model: catalog as SchemaModel, notes };
}
