import { GdaError, messageOf } from "../../utils/errors.ts";
import { isDdl, renderDdlWith } from "../ddl/render.ts";
import type { Dialect } from "../dialects/types.ts";
import { Lexer } from "../lexer/lexer.ts";
import { HOLE, isWordCode, type ParameterSpec, type Token } from "../lexer/token.ts";
import { type QueryText, SqlSource } from "../template.ts";
import type { DmlStatement, StatementNode, TransactionControl } from "../tree/mod.ts";
import { dml } from "./dml.ts";
import { closed, dataType, expression } from "./expressions.ts";
import { longForm } from "./parameters.ts";
import { Printer, type PrinterOptions } from "./printer.ts";
import { transactionControl } from "./transactions.ts";

const TRANSACTIONS = /^(begin|commit|rollback|(rollback_|delete_)?savepoint)$/;

/** Writes any statement. */
export function statement(p: Printer, node: StatementNode): string {
  if (isDdl(node)) {
    return renderDdlWith(node, p.dialect, {
      expression: (tree) => expression(p, tree),
      query: (tree) => dml(p, tree),
      type: (tree) => dataType(p, tree),
    });
  }
  if (TRANSACTIONS.test(node.kind)) return transactionControl(p, node as TransactionControl);
  return dml(p, node as DmlStatement);
}

/** Writes something as a connection takes it: with a mark for each value that it carries. */
export function writeQuery(
  dialect: Dialect,
  options: Omit<PrinterOptions, "bound">,
  write: (p: Printer) => string,
): QueryText {
  const values: unknown[] = [];
  const bound = (value: unknown): string => {
    if (!(value instanceof SqlSource)) return (values.push(value), HOLE);
    const inner = value.toQuery(dialect);
    for (const item of inner.values) values.push(item);
    return closed(inner.text);
  };
  const { from, pretty, parameter = (spec: ParameterSpec): string => longForm(spec, dialect) } =
    options;
  try {
    return { text: write(new Printer(dialect, { from, pretty, parameter, bound })), values };
  } catch (cause) {
    // Only a tree that was made in code or read from JSON can have a part missing.
    if (!(cause instanceof TypeError)) throw cause;
    throw new GdaError(
      "invalid_argument",
      `Cannot write the statement: its tree is malformed (${messageOf(cause)})`,
      { cause },
    );
  }
}

/** A text with some of its tokens replaced. */
export function replaceTokens(
  text: string,
  dialect: Dialect,
  replace: (token: Token) => string | undefined,
): string {
  const lexer = new Lexer(text, dialect, { comments: true });
  let result = "";
  let at = 0;
  for (let token = lexer.next(); token.kind !== "end"; token = lexer.next()) {
    const written = replace(token);
    if (written === undefined) continue;
    const gap = (offset: number): string =>
      isWordCode(text.charCodeAt(offset)) && token.kind !== "string" ? " " : "";
    result += text.slice(at, token.start) + gap(token.start - 1) + written + gap(token.end);
    at = token.end;
  }
  return result + text.slice(at);
}

/** Text that the parser does not know, with its strings, names and parameters in another spelling. */
export function respell(
  text: string,
  from: Dialect,
  to: Dialect,
  parameter: (spec: ParameterSpec) => string,
): string {
  return replaceTokens(text, from, (token) => {
    if (token.parameter) return parameter(token.parameter);
    if (token.kind === "string") return to.quoteString(token.value);
    if (token.kind === "quoted") return to.quoteIdentifier(token.value);
    if (token.kind === "comment") return " ";
    const differs = /^(\|\||&&|\^|#)$/.test(token.key) || token.kind === "versioned" ||
      token.kind === "variable";
    if (
      !differs ||
      (token.key === "||" && from.grammar.synonyms.has("||") === to.grammar.synonyms.has("||"))
    ) return undefined;
    throw new GdaError(
      "unsupported",
      `Cannot write an unknown statement for ${to.name}: ${from.name}'s ${token.value} means something else there`,
    );
  });
}
