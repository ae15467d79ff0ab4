/** Makes docs/catalog.xsd from the XML format's shapes: `deno run tests/catalog/xsd.ts`. */

import type { Field, Shape } from "../../catalog/formats/fields.ts";
import { layoutOf, spellChoice } from "../../catalog/formats/xml_records.ts";
import { schema } from "../../catalog/formats/xml_shapes.ts";
import { writeXml, type XmlInput } from "../../utils/xml.ts";

function xs(name: string, attributes: XmlInput["attributes"] = {}, ...children: XmlInput[]) {
  return { name: `xs:${name}`, attributes, children };
}

function enumeration(values: readonly string[], name?: string): XmlInput {
  const items = values.map((value) => xs("enumeration", { value }));
  return xs("simpleType", { name }, xs("restriction", { base: "xs:token" }, ...items));
}

function attribute(name: string, field: Field): XmlInput {
  const use = field.required ? "required" : undefined;
  if (field.is === "choice") {
    return xs("attribute", { name, use }, enumeration(field.values.map(spellChoice)));
  }
  const type = field.is === "flag" ? "flag" : field.is === "text" ? "xs:string" : "xs:integer";
  return xs("attribute", { name, type, use });
}

export function catalogXsd(): string {
  const names = new Map<Shape, string>();
  const types: XmlInput[] = [];

  function typeOf(shape: Shape, parent: string): string {
    if (names.has(shape)) return names.get(shape)!;
    const name = [...names.values()].includes(shape.name) ? `${parent}-${shape.name}` : shape.name;
    names.set(shape, name);
    const { attributes, children, content } = layoutOf(shape);
    const elements = [...children].map(([child, slot]) =>
      xs("element", { name: child, type: typeOf(slot.shape!, name) })
    );
    const any = xs("choice", { minOccurs: "0", maxOccurs: "unbounded" }, ...elements);
    types.unshift(xs(
      "complexType",
      // An element with neither children nor text may still hold white space.
      { name, mixed: content || elements.length === 0 ? "true" : undefined },
      ...elements.length > 0 ? [any] : [],
      ...[...attributes].map(([name, { field }]) => attribute(name, field)),
      xs("attributeGroup", { ref: "exact" }),
    ));
    return name;
  }

  return writeXml(xs(
    "schema",
    { "xmlns:xs": "http://www.w3.org/2001/XMLSchema" },
    xs("element", { name: schema.name, type: typeOf(schema, "") }),
    ...types,
    enumeration(["TRUE", "FALSE", "true", "false"], "flag"),
    xs(
      "attributeGroup",
      { name: "exact" },
      xs("attribute", { name: "escaped", type: "flag" }),
      xs("anyAttribute", {
        namespace: "http://www.w3.org/XML/1998/namespace",
        processContents: "skip",
      }),
    ),
  ));
}

if (import.meta.main) console.log(catalogXsd().trimEnd());
