import type {
  Column,
  Constraint,
  Extension,
  Index,
  Namespace,
  SchemaModel,
  Sequence,
  SqlObject,
  Table,
  UserType,
  View,
} from "../schema/model.ts";

/** An object that is there before and after. `from.renamedFrom` is its name in the database. */
export interface Kept<T> {
  /** As it is. */
  readonly from: T;
  /** As it should be. */
  readonly to: T;
  /** Whether its definition differs, name and comment aside. */
  readonly changed: boolean;
}

/** An object as it is and as it should be. A new one has no `from`, a removed one no `to`. */
export type Pair<T> =
  | Kept<T>
  | { readonly from?: undefined; readonly to: T; readonly changed: true }
  | { readonly from: T; readonly to?: undefined; readonly changed: true };

/** A table's parts, paired. */
export interface TableParts {
  /** The columns, in their new order, then the removed ones. */
  readonly columns: readonly Pair<Column>[];
  /** The constraints. */
  readonly constraints: readonly Pair<Constraint>[];
  /** The indexes. */
  readonly indexes: readonly Pair<Index>[];
}

/** A table and its parts. It is `changed` if anything in it differs, names and comments too. */
export type TablePair = Pair<Table> & TableParts;

/** A table that stays. */
export type KeptTable = Kept<Table> & TableParts;

/** A view and its indexes. */
export type ViewPair = Pair<View> & { readonly indexes: readonly Pair<Index>[] };

/** Two schemas, object by object. Unchanged objects are listed too, as a change can disturb them. */
export interface SchemaDiff {
  /** The schema as it is, under its new names. */
  readonly from: SchemaModel;
  /** The schema as it should be. */
  readonly to: SchemaModel;
  /** Namespaces. */
  readonly schemas: readonly Pair<Namespace>[];
  /** Extensions. */
  readonly extensions: readonly Pair<Extension>[];
  /** Enums, domains and composite types. */
  readonly types: readonly Pair<UserType>[];
  /** Sequences. */
  readonly sequences: readonly Pair<Sequence>[];
  /** Tables. */
  readonly tables: readonly TablePair[];
  /** Views. */
  readonly views: readonly ViewPair[];
  /** Routines, triggers and the like. */
  readonly objects: readonly Pair<SqlObject>[];
}

/** Whether a pair has both sides. */
export function isKept<P extends Pair<object>>(pair: P): pair is P & Kept<NonNullable<P["to"]>> {
  return pair.from !== undefined && pair.to !== undefined;
}

/** The side of a pair that names it. */
export function either<P extends Pair<object>>(pair: P): NonNullable<P["to"]> {
  return (pair.to ?? pair.from)!;
}
