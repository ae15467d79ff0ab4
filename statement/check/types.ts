import type { TypeKind } from "../../utils/type_names.ts";

/** The type of a value in a statement. */
export interface InferredType {
  /** The portable kind; `other` for one that is read as text, `unknown` where it cannot be told. */
  readonly kind: TypeKind | "unknown";
  /** Whether the value is an array of that kind. */
  readonly array?: boolean;
  /** Whether a `bigint` is certain to be below 2^53, as a count of rows is. */
  readonly safe?: boolean;
  /** The only values that it can have, if it is an enum. */
  readonly labels?: readonly string[];
  /** The engine's name for a type of kind `other`, in lower case, such as `interval`. */
  readonly native?: string;
}

/** A type, and whether NULL can stand in for it. */
export interface Inferred {
  /** The type. */
  readonly type: InferredType;
  /** False only where the value is certain not to be NULL; for a parameter, where NULL is no use. */
  readonly nullable: boolean;
}

/** One column of a statement's result. */
export interface InferredColumn extends Inferred {
  /** The name that the engine gives it. */
  readonly name: string;
  /** The stored column that it is, if it is one. */
  readonly origin?: { readonly schema?: string; readonly table: string; readonly column: string };
}

/** One parameter of a statement. */
export interface InferredParameter extends Inferred {
  /** Its name, or its number as text. */
  readonly name: string;
  /** Whether it is one of the engine's positional placeholders. */
  readonly positional?: boolean;
  /** Whether it stands alone in `IN (…)`, and so also takes an array. */
  readonly list?: boolean;
  /** Whether it has a default, and so can be left out. */
  readonly optional?: boolean;
}

/** What a statement takes and gives. */
export interface StatementShape {
  /** The result's columns. Empty if it returns no rows. */
  readonly columns: readonly InferredColumn[];
  /** Whether there are more columns, which are not known, as from `SELECT *` on a function. */
  readonly open?: boolean;
  /** The parameters, each once. */
  readonly parameters: readonly InferredParameter[];
  /**
   * The query's `types` option that makes the values fit `columns`, where the engine does not say
   * what an expression is: a comparison gives 0 or 1 on SQLite and MySQL.
   */
  readonly types: Readonly<Record<string, TypeKind>>;
}
