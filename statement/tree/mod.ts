/**
 * The syntax tree: readonly JSON data with no positions and no parentheses, so that two spellings
 * of one statement are deep-equal. What was not written is left out, never `undefined` or `false`.
 *
 * @module
 */

export type * from "./expressions.ts";
export type * from "./queries.ts";
export type * from "./statements.ts";
