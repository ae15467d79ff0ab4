/**
 * SQL with no connection: dialects, scripts, templates, parameters, statements and the builder.
 *
 * @module
 */

export { getDialect } from "./dialects/mod.ts";
export type * from "./dialects/types.ts";
export type { ParameterSpec } from "./lexer/token.ts";
export { ParameterSource, type ParameterValues } from "./parameters/bind.ts";
export { type ScriptOptions, type ScriptPiece, splitScript } from "./script.ts";
export {
  ArrayValue,
  JsonValue,
  type QueryText,
  sql,
  SqlFragment,
  SqlSource,
  type SqlTag,
} from "./template.ts";
export type * from "./dialects/grammar.ts";
export { parseDataType, parseExpression, parseQuery } from "./parser/mod.ts";
export { renderExpression, type RenderOptions, renderQuery } from "./render/mod.ts";
export type * as Tree from "./tree/mod.ts";
export {
  type NodeOfKind,
  type Rewriter,
  rewriteTree,
  type Visitor,
  walkTree,
} from "./tree/walk.ts";
