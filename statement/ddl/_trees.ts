/** SQL that is printed as it stands. */
export interface Raw {
  /** The node's kind. */
  readonly kind: "raw";
  /** The text. */
  readonly sql: string;
}
export type { Raw as DataType, Raw as Expression, Raw as Query };

/** Prints an expression, query or type. */
export function renderTree(node: Raw, _dialect: unknown): string {
  return node.sql;
}
