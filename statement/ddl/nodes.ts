import type { Alter } from "./alter_nodes.ts";
import type {
  DropBehavior,
  ObjectName,
  ObjectReference,
  ObjectType,
  Option,
} from "./common_nodes.ts";
import type {
  CreateAggregate,
  CreateCollation,
  CreateDatabase,
  CreateDomain,
  CreateEvent,
  CreateExtension,
  CreatePolicy,
  CreateRoutine,
  CreateRule,
  CreateSchema,
  CreateSequence,
  CreateTrigger,
  CreateType,
  CreateUser,
  CreateView,
  RefreshView,
} from "./object_nodes.ts";
import type { CreateIndex, CreateTable, CreateVirtualTable } from "./table_nodes.ts";

export type * from "./alter_nodes.ts";
export type * from "./common_nodes.ts";
export type * from "./object_nodes.ts";
export type * from "./table_nodes.ts";

/** DROP, for every type of object. */
export interface Drop {
  /** The node's kind. */
  readonly kind: "drop";
  /** The type of object. */
  readonly type: ObjectType;
  /** What to drop. The `table` of an index or trigger is printed only where the engine asks for it. */
  readonly objects: readonly ObjectReference[];
  /** `IF EXISTS`. */
  readonly ifExists?: boolean;
  /** `CASCADE` or `RESTRICT`. */
  readonly behavior?: DropBehavior;
  /** `CONCURRENTLY`. */
  readonly concurrently?: boolean;
  /** MySQL's `TEMPORARY`. */
  readonly temporary?: boolean;
  /** PostgreSQL's `WITH (FORCE)`, for a database. */
  readonly force?: boolean;
  /** MySQL's `algorithm` and `lock`, for an index. */
  readonly options?: readonly Option[];
}

/** COMMENT ON. On MySQL, a table's comment prints as ALTER TABLE. */
export interface CommentOn extends ObjectReference {
  /** The node's kind. */
  readonly kind: "comment";
  /** The type of object. */
  readonly type: ObjectType;
  /** The text; `null` removes it. */
  readonly comment: string | null;
}

/** MySQL's RENAME TABLE, which renames several tables at once. */
export interface RenameTables {
  /** The node's kind. */
  readonly kind: "rename_tables";
  /** The renames, in order. */
  readonly renames: readonly { readonly from: ObjectName; readonly to: ObjectName }[];
  /** MariaDB's `IF EXISTS`. */
  readonly ifExists?: boolean;
}

/**
 * A DDL statement, as readonly JSON data. The parser leaves out what was not written: it gives no
 * `undefined`, no empty optional list, and `false` only where SQL has words for it.
 */
export type DdlStatement =
  | CreateTable
  | CreateVirtualTable
  | CreateIndex
  | CreateView
  | CreateSequence
  | CreateType
  | CreateDomain
  | CreateSchema
  | CreateDatabase
  | CreateExtension
  | CreateCollation
  | CreatePolicy
  | CreateRule
  | CreateAggregate
  | CreateTrigger
  | CreateRoutine
  | CreateEvent
  | CreateUser
  | Alter
  | Drop
  | CommentOn
  | RenameTables
  | RefreshView;
