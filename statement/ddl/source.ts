import { sideTable } from "../../utils/side_table.ts";

/** Where a node was read from. Offsets count UTF-16 code units in the text that was lexed. */
export interface Span {
  /** The offset of the first character. */
  readonly start: number;
  /** The offset after the last character. */
  readonly end: number;
}

// Kept beside the tree, so that two readings of the same definition are equal.
const sources = sideTable<Span & { readonly text: string }>();

/** Records that a node was read from `text` between two offsets. */
export function remember<T extends object>(node: T, text: string, start: number, end: number): T {
  sources.set(node, { text, start, end });
  return node;
}

/**
 * The text that a node was parsed from, or `undefined` for a node built in code. It is known for
 * each DDL statement and its table elements, column constraints, key parts and ALTER actions, and
 * for the expressions, queries and data types that those hold.
 */
export function sourceOf(node: object): string | undefined {
  const source = sources.get(node);
  return source?.text.slice(source.start, source.end);
}

/** The offsets of the text that {@link sourceOf} gives. */
export function spanOf(node: object): Span | undefined {
  const source = sources.get(node);
  return source && { start: source.start, end: source.end };
}
