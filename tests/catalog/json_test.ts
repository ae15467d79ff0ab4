import { DbCatalog } from "../../catalog/mod.ts";
import { equal, throwsWith } from "../support/assert.ts";

const read = (text: string) => DbCatalog.fromText(text, { format: "json" });

Deno.test("what says nothing in JSON may be left out or written out", () => {
  const { model } = read(`{ "$schema": "x", "types": [], "tables": [{ "name": "t", "comment": null,
    "columns": [{ "name": "c", "notNull": false, "type": { "kind": "text" } }] }] }`);
  const columns = [{ name: "c", type: { kind: "text" } }];
  equal(model, { tables: [{ name: "t", columns, constraints: [], indexes: [] }], views: [] });
});

Deno.test("a JSON error gives the line and column", () => {
  for (
    const [code, column, at, message] of [
      ["invalid_catalog", '{ "nmae": "c" }', 3, 'Did you mean "name"?'],
      ["invalid_catalog", '{ "name": 5 }', 3, 'expected text for "name", found 5'],
      ["invalid_catalog", '{ "name": "c" }', 1, 'expected the key "type"'],
      [
        "invalid_catalog",
        '{ "name": "c", "type": { "kind": "txet" } }',
        26,
        'Did you mean "text"?',
      ],
      [
        "invalid_catalog",
        '{ "name": "c", "type": { "kind": "other" } }',
        16,
        "needs a native spelling",
      ],
      ["invalid_catalog", "7", 1, "expected an object"],
      ["syntax_error", '{ "name": "c", }', 16, "expected a key in double quotes"],
      ["syntax_error", '{ "name": "c", "name": "d" }', 16, "given twice"],
      ["syntax_error", '{ "name": "c\\q" }', 11, "unknown escape"],
      ["limit_exceeded", "[".repeat(100), 62, "nested deeper"],
    ] as const
  ) {
    const text = `{ "tables": [{ "name": "t", "columns": [\r\n${column}\r\n] }] }`;
    equal(throwsWith(code, () => read(text), message).position, { line: 2, column: at }, column);
  }
});

Deno.test("JSON that is not a catalog is never taken for an empty one", () => {
  for (const text of ["{}", "[]", "null", '{ "name": "package" }', '{ "tables": null }']) {
    throwsWith("invalid_catalog", () => read(text));
  }
  throwsWith("syntax_error", () => read(""), "expected a value");
  throwsWith("invalid_catalog", () => read('{ "version": 2, "new": 1 }'), "Upgrade gda");
});
