import type { Dialect } from "../statement/dialects/types.ts";
import { valueToText } from "../utils/values.ts";
import { writeXml, type XmlElement, type XmlInput } from "../utils/xml.ts";
import type { Route } from "./route.ts";
import { childrenOf, isUsed, type Spec, type SpecNode, usedNodes } from "./spec.ts";
import { type Block, entries, grow, newBlock } from "./store.ts";
import type { OperationType, OperationValue } from "./types.ts";
import { convert } from "./values.ts";
import { at, attribute, expectName, faultAt, readRows } from "./xml.ts";

function textOf(value: OperationValue): string {
  if (typeof value === "boolean") return value ? "TRUE" : "FALSE";
  return value === null ? "" : valueToText(value);
}

/** Writes a `<serv_op_data>` document, with the nodes that a dialect uses. */
export function writeData(
  type: OperationType,
  spec: Spec,
  root: Block,
  dialect: Dialect,
  passwords: boolean,
): string {
  const shown = (node: SpecNode) => passwords || !node.secret;
  const row = (columns: Spec, { values }: Block): XmlInput => ({
    name: "gda_array_row",
    children: usedNodes(columns, dialect).filter(([, node]) => shown(node)).map(([colid]) => {
      const value = values.get(colid) ?? null;
      const isnull = value === null ? "t" : undefined;
      return { name: "gda_array_value", attributes: { colid, isnull }, text: textOf(value) };
    }),
  });
  const children: XmlInput[] = [];
  for (const { path, id, node, block, within } of entries(spec, root)) {
    if (![node, ...within].every((node) => isUsed(node, dialect)) || within.at(-1)?.columns) {
      continue;
    }
    const { columns } = node;
    if (columns) {
      const rows = block.blocks.get(id)!.map((item) => row(columns, item));
      const data = { name: "gda_array_data", children: rows };
      children.push({ name: "op_data", attributes: { path }, children: [data] });
    } else if (!childrenOf(node) && shown(node)) {
      const value = block.values.get(id) ?? null;
      // libgda writes null and empty text alike, but an empty password or comment removes one.
      const empty = value === "" ? "t" : undefined;
      children.push({ name: "op_data", attributes: { path, empty }, text: textOf(value) });
    }
  }
  return writeXml({ name: "serv_op_data", attributes: { type }, children }, { declaration: false });
}

/**
 * Reads the values of a `<serv_op_data>` element over a spec's defaults. `find` throws for a path
 * that is unknown, and gives nothing for one to pass over.
 */
export function readData(
  document: XmlElement,
  spec: Spec,
  find: (path: string) => Route | undefined,
): Block {
  const root = newBlock(spec);
  const set = (element: XmlElement, path: string, text: string | null) =>
    at(element, () => {
      const route = find(path);
      if (!route) return;
      if (route.type !== "parameter") throw faultAt(element, `${path} holds no value`);
      const value = convert(route.last.node, text, path);
      grow(root, route.steps.slice(0, -1)).values.set(route.last.id, value);
    });
  for (const element of document.children) {
    const path = attribute(expectName(element, "op_data"), "path");
    const route = at(element, () => find(path));
    if (!route) continue;
    const { id, node: { columns } } = route.last;
    if (route.type !== "array") {
      if (element.children.length > 0) throw faultAt(element, `${path} is not an array`);
      set(element, path, element.text || (element.attributes.empty ? "" : null));
      continue;
    }
    if (element.text.trim()) throw faultAt(element, `${path} is an array, and holds no text`);
    const rows = element.children.flatMap((data) => readRows(data, Object.keys(columns!)));
    at(element, () => grow(root, route.steps.slice(0, -1))).blocks.set(id, []);
    for (const [index, cells] of rows.entries()) {
      at(element, () => grow(root, [...route.steps.slice(0, -1), { ...route.last, index }]));
      for (const [column, cell, text] of cells) set(cell, `${path}/@${column}/${index}`, text);
    }
  }
  return root;
}
