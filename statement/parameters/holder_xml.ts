import { formatPosition, GdaError } from "../../utils/errors.ts";
import { parseXml } from "../../utils/xml.ts";
import type { ParameterSpec } from "../lexer/token.ts";

/** Reads libgda's `<parameter>` element: the declaration, and the text of its value if it has one. */
export function readHolderXml(xml: string): { spec: ParameterSpec; text?: string | null } {
  const { name: tag, attributes, children, position } = parseXml(xml);
  const { id, gdatype: type, nullok } = attributes;
  if (tag !== "parameter" || id === undefined) {
    const message = `Cannot read a holder at ${
      formatPosition(position)
    }: expected <parameter> with an id`;
    throw new GdaError("invalid_argument", message, { position });
  }
  const description = attributes.descr ?? attributes._descr;
  const spec: ParameterSpec = {
    name: id,
    ...(type !== undefined && { type }),
    nullable: /^t/i.test(nullok ?? ""),
    ...(description !== undefined && { description }),
  };
  // A value with a language is a translation of the one without.
  const value = children.find((child) =>
    /^_?gda_value$/.test(child.name) && !child.attributes["xml:lang"]
  );
  return { spec, text: value && (/^t/i.test(value.attributes.isnull ?? "") ? null : value.text) };
}
