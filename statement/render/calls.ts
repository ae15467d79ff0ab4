import type {
  Call,
  CallSuffix,
  Expression,
  FrameBound,
  KeywordCall,
  OrderItem,
  TypeName,
  WindowSpec,
} from "../tree/mod.ts";
import {
  ATOM,
  compared,
  dataType,
  expression,
  expressions,
  groupingItem,
  operand,
  operator,
} from "./expressions.ts";
import type { Printer } from "./printer.ts";

/** Writes what follows the expression of an item of `ORDER BY`. */
export function ordering(p: Printer, item: OrderItem): string {
  let text = item.descending ? " DESC" : "";
  if (item.using !== undefined) {
    p.need("PostgreSQL extensions", "ORDER BY … USING");
    text += ` USING ${operator(p, item.using, p.grammar.infix)}`;
  }
  if (item.nulls === undefined) return text;
  // An engine with no NULLS clause sorts nulls as the lowest values.
  const natural = item.nulls === (item.descending ? "LAST" : "FIRST");
  if (p.translating && natural && !p.has("NULLS FIRST and LAST")) return text;
  p.need("NULLS FIRST and LAST", `NULLS ${item.nulls}`);
  return `${text} NULLS ${p.words(item.nulls)}`;
}

/** Writes an item of `ORDER BY` or `GROUP BY`. */
export function orderItem(p: Printer, item: OrderItem): string {
  return groupingItem(p, item.expression) + ordering(p, item);
}

function frameBound(p: Printer, { side, offset }: FrameBound): string {
  if (side === "CURRENT ROW") return side;
  return `${offset ? compared(p, offset) : "UNBOUNDED"} ${p.words(side)}`;
}

/** Writes a window with its parentheses. */
export function window(p: Printer, { base, partitionBy, orderBy, frame }: WindowSpec): string {
  const words: string[] = [];
  if (base !== undefined) words.push(p.name(base));
  if (partitionBy?.length) words.push(`PARTITION BY ${expressions(p, partitionBy)}`);
  if (orderBy?.length) words.push(`ORDER BY ${p.list(orderBy, orderItem)}`);
  if (frame) {
    if (frame.unit === "GROUPS" || frame.exclude) p.need("GROUPS and EXCLUDE in a frame");
    const start = frameBound(p, frame.start);
    words.push(
      p.words(frame.unit),
      frame.end ? `BETWEEN ${start} AND ${frameBound(p, frame.end)}` : start,
    );
    if (frame.exclude) words.push(`EXCLUDE ${p.words(frame.exclude)}`);
  }
  return `(${words.join(" ")})`;
}

function suffix(p: Printer, node: CallSuffix): string {
  let text = "";
  if (node.withinGroup) {
    p.need("WITHIN GROUP");
    text += ` WITHIN GROUP (ORDER BY ${p.list(node.withinGroup, orderItem)})`;
  }
  if (node.filter) {
    p.need("FILTER");
    text += ` FILTER (WHERE ${expression(p, node.filter)})`;
  }
  if (node.nulls) {
    p.need("MySQL extensions", `${node.nulls} NULLS`);
    text += ` ${p.words(node.nulls)} NULLS`;
  }
  if (node.over) text += ` OVER ${window(p, node.over)}`;
  return node.overName === undefined ? text : `${text} OVER ${p.name(node.overName)}`;
}

/** Writes a function call. */
export function call(p: Printer, node: Call): string {
  const bare = !node.quoted && /^[\w$\x80-\uffff]+$/.test(node.name);
  let text = bare ? node.name : p.dialect.quoteIdentifier(node.name);
  if (node.schema !== undefined) text = `${p.name(node.schema)}.${text}`;
  text += `(${node.distinct ? "DISTINCT " : ""}${expressions(p, node.arguments)}`;
  if (node.orderBy?.length) text += ` ORDER BY ${p.list(node.orderBy, orderItem)}`;
  if (node.separator !== undefined) {
    p.need("MySQL extensions", "SEPARATOR");
    text += ` SEPARATOR ${p.dialect.quoteString(node.separator)}`;
  }
  if (node.limit) {
    p.need("MySQL extensions", "LIMIT in an aggregate");
    text += ` LIMIT ${expression(p, node.limit)}`;
  }
  return `${text})${suffix(p, node)}`;
}

/** Writes keywords and the expressions between them. */
export function phrase(p: Printer, parts: readonly (string | Expression | TypeName)[]): string {
  let text = "";
  for (const [at, part] of parts.entries()) {
    if (text !== "" && part !== ",") text += " ";
    if (typeof part === "string") text += p.words(part);
    else if (part.kind === "keyword_call" && part.name === "COLUMNS") text += keywordCall(p, part);
    else if (part.kind === "data_type") text += dataType(p, part);
    else {
      // PostgreSQL takes no operator in a JSON key, or on either side of an XML path's PASSING.
      const tight = parts[at + 1] === "VALUE" || parts[at + 1] === "PASSING" ||
        /^(PASSING|BY REF|BY VALUE)$/.test(String(parts[at - 1]));
      text += tight ? operand(p, part, ATOM) : compared(p, part);
    }
  }
  return text;
}

/** Writes a call with keywords among its arguments. */
export function keywordCall(p: Printer, node: KeywordCall): string {
  p.enter();
  const text = `${p.words(node.name)}(${phrase(p, node.parts)})${suffix(p, node)}`;
  p.leave();
  return text;
}
