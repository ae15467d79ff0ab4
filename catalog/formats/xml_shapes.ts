/** The XML format: the model's shapes, changed where libgda's catalog spells things its own way. */

import {
  content,
  flag,
  integer,
  list,
  record,
  required,
  type Shape,
  text,
  vary,
} from "./fields.ts";
import * as shapes from "./shapes.ts";

const typed = { name: required(text), type: text, size: integer, scale: integer, native: text };
const value = record({ name: "value", fields: { size: integer, scale: integer, text: content } });

/** A shape whose type is written as attributes, next to the name. */
function withType(shape: Shape, changes: Shape["fields"] = {}): Shape {
  const { type: _, ...rest } = shape.fields;
  return { ...shape, fields: { ...typed, ...rest, ...changes } };
}

/** A shape whose parts, if they are plain columns, may be written as `columns="a, b"`. */
function withColumns(shape: Shape): Shape {
  return { ...shape, fields: { name: text, columns: text, ...shape.fields } };
}

const index = withColumns(shapes.index);

const column = withType(shapes.column, {
  pkey: flag,
  unique: flag,
  value,
  // libgda's DTD allows an empty one.
  checks: list(vary(shapes.check, { expression: content, column: undefined })),
});

const fkeyField: Shape = {
  name: "fk_field",
  fields: { name: required(text), reffield: text, unused: content },
};

const fkey: Shape = {
  ...shapes.foreignKey,
  name: "fkey",
  fields: {
    name: text,
    reftable: text,
    refschema: text,
    ...vary(shapes.foreignKey, {
      columns: undefined,
      table: undefined,
      references: undefined,
      fields: required(list(fkeyField)),
    }).fields,
  },
};

const rawConstraint: Shape = { name: "constraint", kind: "sql", fields: { sql: content } };

const table = vary(shapes.table, {
  columns: required(list(column)),
  constraints: required(list(...shapes.keys.map(withColumns), fkey, shapes.check, rawConstraint)),
  indexes: required(list(index)),
});

// libgda's manual, DTD and code each spell this flag differently, and none acts on it.
const view = vary(shapes.view, {
  indexes: list(index),
  ifnotexists: flag,
  ifnoexists: flag,
  ifnoexist: flag,
  // libgda writes a view's name under this attribute.
  name: text,
  view: text,
});

/** The root element. */
export const schema: Shape = {
  name: "schema",
  fields: {
    version: text,
    ...vary(shapes.catalog, {
      types: list(
        shapes.enumType,
        withType(shapes.domain, { value }),
        vary(shapes.composite, { attributes: required(list(withType(shapes.attribute))) }),
      ),
      tables: required(list(table)),
      views: required(list(view)),
    }).fields,
  },
};
