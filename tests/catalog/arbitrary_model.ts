/** Random models that use every field, with any text in them. They need not hold together. */

import * as fc from "fast-check";
import type { Field, Shape } from "../../catalog/formats/fields.ts";
import { catalog, TYPE_KINDS } from "../../catalog/formats/shapes.ts";

const PIECES = [
  ..." \t\n\r\0\x01\x1b\x7f\x85\u2028\uFEFF\uFFFF'\"`\\<>&,.;(é😀",
  ...["\ud800", "\r\n", "]]>", "${x}", "*/", "--", "\\u0041", "&amp;", "NULL", "word"],
];
const anyText = fc.oneof(
  fc.constantFrom("a", "b", "c", "7", "__proto__", "constructor", "TRUE", "'it''s'", "now()", ""),
  fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join("")),
);
const count = fc.integer({ min: 0, max: 300 });

const columnType = fc.oneof(
  fc.constantFrom(...TYPE_KINDS.filter((kind) => kind !== "other")).map((kind) => ({ kind })),
  fc.record({ kind: fc.constantFrom("varchar", "char", "binary", "time", "text"), size: count }),
  fc.record({ kind: fc.constant("decimal"), size: count, scale: count }),
  fc.record({
    kind: fc.constantFrom(...TYPE_KINDS),
    size: count,
    scale: count,
    native: fc.oneof(anyText, fc.constantFrom("text", "integer", "serial", "varchar(7)", "int[]")),
  }, { requiredKeys: ["kind", "native"] }),
).map((type) => ({ ...type }));

function valueOf(field: Field): fc.Arbitrary<unknown> {
  const size = { minLength: field.required ? 0 : 1, maxLength: 3 };
  switch (field.is) {
    case "flag":
      return fc.constant(true);
    case "integer":
      return count;
    case "digits":
      return fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n }).map(String);
    case "choice":
      return fc.constantFrom(...field.values);
    case "names":
      return fc.array(anyText, size);
    case "settings":
      return fc.array(fc.tuple(anyText, anyText), size).map(Object.fromEntries);
    case "record":
      return field.shape.name === "type" ? columnType : recordOf(field.shape);
    case "list":
      return fc.uniqueArray(fc.oneof(...field.shapes.map(recordOf)), {
        ...size,
        selector: (item) => item.name === undefined ? item : `${item.schema}\0${item.name}`,
      });
    default:
      return anyText;
  }
}

// deno-lint-ignore no-explicit-any
function recordOf(shape: Shape): fc.Arbitrary<any> {
  const fields = Object.entries(shape.fields);
  const values = fields.map(([, field]) =>
    field.required ? valueOf(field) : fc.option(valueOf(field), { nil: undefined, freq: 2 })
  );
  return fc.tuple(...values).map((items) =>
    Object.fromEntries(
      [["kind", shape.kind], ...fields.map(([key], at) => [key, items[at]])]
        .filter(([, value]) => value !== undefined),
    )
  );
}

/** Plain keys and checks on a table's own columns, which the formats write as shorthand. */
const plainConstraints = fc.array(
  fc.tuple(
    fc.constantFrom("primary", "unique", "check"),
    fc.array(fc.nat(2), { minLength: 1, maxLength: 2 }),
  ),
  { maxLength: 4 },
);

export const arbitraryModel = fc.tuple(
  recordOf(catalog),
  fc.constantFrom(undefined, "sqlite", "postgres", "mysql"),
  plainConstraints,
).map(([{ dialect: _, ...model }, dialect, plain]) => {
  const tables = model.tables.map((table) => {
    const name = (at: number) => table.columns[at % table.columns.length]?.name ?? "";
    const first = plain.map(([kind, on]) =>
      kind === "check"
        ? { kind, expression: "a > 0", column: name(on[0]) }
        : { kind, parts: on.map((at) => ({ column: name(at) })) }
    );
    const rest = table.constraints.map((each) =>
      each.kind === "foreign" && each.references.length !== each.columns.length
        ? { ...each, references: [] }
        : each
    ).filter((each) => each.kind !== "foreign" || each.columns.length > 0);
    return { ...table, constraints: [...first, ...rest] };
  });
  return { ...model, ...dialect && { dialect }, tables };
});
