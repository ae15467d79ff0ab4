import type { Annotated, Check, ColumnType, QualifiedName } from "./tables.ts";

/** A schema, in the sense of a namespace. */
export interface Namespace {
  /** The exact name. */
  readonly name: string;
  /** The comment. */
  readonly comment?: string;
}

/** A PostgreSQL extension. */
export interface Extension {
  /** The name. */
  readonly name: string;
  /** The schema that holds its objects. With none, an installed extension stays where it is. */
  readonly schema?: string;
  /** The version. With none, any version will do. */
  readonly version?: string;
}

/** How a sequence counts. Numbers are decimal text, as they can pass 2^53. */
export interface SequenceOptions {
  /** The first value. */
  readonly start?: string;
  /** The step. */
  readonly increment?: string;
  /** The lowest value. */
  readonly min?: string;
  /** The highest value. */
  readonly max?: string;
  /** How many values a session takes at once. */
  readonly cache?: string;
  /** Starts over at the end. */
  readonly cycle?: boolean;
}

/** A sequence. */
export interface Sequence extends QualifiedName, Annotated, SequenceOptions {
  /** The integer type; `bigint` when absent. */
  readonly type?: "smallint" | "integer" | "bigint";
  /** The column that owns it, in a table of the same schema. */
  readonly ownedBy?: { readonly table: string; readonly column: string };
}

/** One label of an enum. */
export interface EnumLabel {
  /** The label. */
  readonly name: string;
  /** The label that it had before. */
  readonly renamedFrom?: string;
}

/** An enum type. */
export interface EnumType extends QualifiedName, Annotated {
  /** The tag. */
  readonly kind: "enum";
  /** The labels, in order. */
  readonly labels: readonly EnumLabel[];
}

/** A domain. */
export interface Domain extends QualifiedName, Annotated {
  /** The tag. */
  readonly kind: "domain";
  /** The base type. */
  readonly type: ColumnType;
  /** NOT NULL. */
  readonly notNull?: boolean;
  /** The default, as SQL. */
  readonly default?: string;
  /** The collation's exact name. */
  readonly collation?: string;
  /** Conditions on `VALUE`. */
  readonly checks: readonly Check[];
}

/** One attribute of a composite type. */
export interface Attribute {
  /** The exact name. */
  readonly name: string;
  /** The type. */
  readonly type: ColumnType;
  /** The collation's exact name. */
  readonly collation?: string;
  /** The comment. */
  readonly comment?: string;
}

/** A composite type. */
export interface CompositeType extends QualifiedName, Annotated {
  /** The tag. */
  readonly kind: "composite";
  /** The attributes, in order. */
  readonly attributes: readonly Attribute[];
}

/** A type that the schema defines. */
export type UserType = EnumType | Domain | CompositeType;

/** The kinds of object that the model keeps as a statement. */
export type SqlObjectKind =
  | "collation"
  | "range"
  | "function"
  | "procedure"
  | "aggregate"
  | "trigger"
  | "rule"
  | "policy"
  | "event";

/** An object that is kept as its CREATE statement. */
export interface SqlObject extends QualifiedName {
  /** What it is. */
  readonly kind: SqlObjectKind;
  /** The table or view of a trigger, rule or policy. `schema` is then that table's. */
  readonly table?: string;
  /** The whole CREATE statement, with no closing semicolon. */
  readonly definition: string;
  /** When a PostgreSQL trigger or rule fires, if not as usual. */
  readonly firing?: "disabled" | "replica" | "always";
  /** The comment, on engines that set it with a statement of its own. */
  readonly comment?: string;
}
