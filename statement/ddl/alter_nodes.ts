import type { DataType, Expression, Raw } from "../tree/mod.ts";
import type {
  DropBehavior,
  Name,
  ObjectName,
  ObjectReference,
  ObjectType,
  Option,
  Role,
  SequenceOptions,
} from "./common_nodes.ts";
import type { PolicyTerms, RoutineTraits, Setting, UserOptions } from "./object_nodes.ts";
import type {
  ColumnDefinition,
  ConstraintTraits,
  Identity,
  PartitionBound,
  PartitionDefinition,
  Partitioning,
  TableConstraint,
} from "./table_nodes.ts";

/** Where MySQL puts a column. */
export type ColumnPosition = "first" | { readonly after: Name };

/** What follows `ALTER COLUMN name`. A statistics target of -1 is the default. */
export type ColumnChange =
  | {
    readonly kind: "set_type";
    readonly type: DataType;
    readonly collation?: ObjectName;
    readonly using?: Expression;
  }
  | {
    readonly kind: "set_default";
    readonly default: Expression;
    readonly defaultInParentheses?: boolean;
  }
  | { readonly kind: "drop_default" | "set_not_null" | "drop_not_null" }
  | { readonly kind: "set_expression"; readonly expression: Expression }
  | { readonly kind: "drop_expression" | "drop_identity"; readonly ifExists?: boolean }
  | { readonly kind: "add_identity"; readonly identity: Identity }
  | { readonly kind: "set_identity"; readonly always?: boolean; readonly options?: SequenceOptions }
  | { readonly kind: "set_statistics"; readonly target: number }
  | { readonly kind: "set_storage"; readonly storage: string }
  | { readonly kind: "set_compression"; readonly compression: string }
  | { readonly kind: "set_parameters" | "reset_parameters"; readonly options: readonly Option[] }
  | { readonly kind: "set_invisible"; readonly invisible: boolean };

/** A change to the columns of a table or view, or to the attributes of a composite type. `modify_column` is MySQL's MODIFY, or CHANGE when it has `from`. */
export type ColumnAction =
  | {
    readonly kind: "add_column";
    readonly column: ColumnDefinition;
    readonly ifNotExists?: boolean;
    readonly position?: ColumnPosition;
    readonly behavior?: DropBehavior;
  }
  | {
    readonly kind: "drop_column";
    readonly name: Name;
    readonly ifExists?: boolean;
    readonly behavior?: DropBehavior;
  }
  | {
    readonly kind: "alter_column";
    readonly name: Name;
    readonly change: ColumnChange;
    readonly behavior?: DropBehavior;
  }
  | {
    readonly kind: "modify_column";
    readonly column: ColumnDefinition;
    readonly from?: Name;
    readonly ifExists?: boolean;
    readonly position?: ColumnPosition;
  }
  | {
    readonly kind: "rename_column";
    readonly name: Name;
    readonly to: Name;
    readonly behavior?: DropBehavior;
  };

/** A change to the constraints of a table or domain, or to a MySQL table's indexes. `type` picks MySQL's DROP FOREIGN KEY, DROP CHECK and ALTER CHECK; other engines ignore it. */
export type ConstraintAction =
  | {
    readonly kind: "add_constraint";
    readonly constraint: TableConstraint;
    readonly ifNotExists?: boolean;
  }
  | {
    readonly kind: "drop_constraint";
    readonly name: Name;
    readonly type?: "foreign_key" | "check";
    readonly ifExists?: boolean;
    readonly behavior?: DropBehavior;
  }
  | {
    readonly kind: "alter_constraint";
    readonly name: Name;
    readonly type?: "check";
    readonly traits: ConstraintTraits;
  }
  | { readonly kind: "validate_constraint"; readonly name: Name }
  | { readonly kind: "rename_constraint" | "rename_index"; readonly name: Name; readonly to: Name }
  | { readonly kind: "drop_primary_key" }
  | { readonly kind: "drop_index"; readonly name: Name; readonly ifExists?: boolean }
  | {
    readonly kind: "alter_index";
    readonly name: Name;
    readonly invisible?: boolean;
    readonly ignored?: boolean;
  };

/** A change to partitions. Attaching and detaching are PostgreSQL's, and the rest MySQL's. In `maintain_partitions`, no `names` means ALL. */
export type PartitionAction =
  | {
    readonly kind: "attach_partition";
    readonly name: ObjectName;
    readonly bound?: PartitionBound;
  }
  | {
    readonly kind: "detach_partition";
    readonly name: ObjectName;
    readonly mode?: "concurrently" | "finalize";
  }
  | { readonly kind: "partition_by"; readonly partitioning: Partitioning | Raw }
  | { readonly kind: "remove_partitioning" }
  | {
    readonly kind: "add_partitions";
    readonly partitions?: readonly PartitionDefinition[];
    readonly count?: number;
  }
  | { readonly kind: "drop_partitions"; readonly names: readonly Name[] }
  | { readonly kind: "coalesce_partitions"; readonly count: number }
  | {
    readonly kind: "reorganize_partitions";
    readonly names: readonly Name[];
    readonly into: readonly PartitionDefinition[];
  }
  | {
    readonly kind: "exchange_partition";
    readonly name: Name;
    readonly table: ObjectName;
    readonly validation?: boolean;
  }
  | {
    readonly kind: "maintain_partitions";
    readonly operation: "analyze" | "check" | "optimize" | "rebuild" | "repair" | "truncate";
    readonly names?: readonly Name[];
  };

/** A change to a table that takes no argument, in its SQL words. */
export type TableSwitch =
  | "enable row level security"
  | "disable row level security"
  | "force row level security"
  | "no force row level security"
  | "set logged"
  | "set unlogged"
  | "set without cluster"
  | "set without oids"
  | "not of"
  | "enable keys"
  | "disable keys"
  | "force"
  | "discard tablespace"
  | "import tablespace"
  | "with validation"
  | "without validation"
  | "add system versioning"
  | "drop system versioning";

/** When a trigger or rule fires. */
export type FiringState = "enable" | "disable" | "enable replica" | "enable always";

/** A change to a table as a whole. `set_parameters` is PostgreSQL's `SET (...)`; `set_options` holds MySQL's table options, `algorithm` and `lock`, or a database's options. */
export type TableAction =
  | { readonly kind: "switch"; readonly to: TableSwitch }
  | {
    readonly kind: "set_firing";
    readonly state: FiringState;
    readonly type: "trigger" | "rule";
    readonly name?: Name;
    readonly group?: "all" | "user";
  }
  | {
    readonly kind: "replica_identity";
    readonly identity: "default" | "full" | "nothing" | { readonly index: Name };
  }
  | { readonly kind: "inherit" | "no_inherit" | "of_type"; readonly name: ObjectName }
  | { readonly kind: "cluster_on" | "set_tablespace" | "set_access_method"; readonly name: Name }
  | {
    readonly kind: "set_parameters" | "reset_parameters" | "set_options";
    readonly options: readonly Option[];
  }
  | { readonly kind: "convert_charset"; readonly charset: string; readonly collation?: ObjectName }
  | { readonly kind: "order_by"; readonly columns: readonly Name[] };

/** A change to any object, or to one that is not a table. `alter_domain` sets or drops a default or NOT NULL. */
export type ObjectAction =
  | { readonly kind: "rename"; readonly to: ObjectName; readonly host?: string }
  | { readonly kind: "set_schema"; readonly schema: Name }
  | { readonly kind: "set_owner"; readonly owner: Role }
  | { readonly kind: "alter_sequence"; readonly options: SequenceOptions }
  | {
    readonly kind: "add_value";
    readonly value: string;
    readonly ifNotExists?: boolean;
    readonly before?: string;
    readonly after?: string;
  }
  | { readonly kind: "rename_value"; readonly value: string; readonly to: string }
  | { readonly kind: "alter_domain"; readonly change: ColumnChange }
  | { readonly kind: "alter_policy"; readonly terms: PolicyTerms }
  | { readonly kind: "alter_routine"; readonly traits: RoutineTraits }
  | { readonly kind: "alter_user"; readonly options: UserOptions }
  | { readonly kind: "configure"; readonly setting: Setting }
  | { readonly kind: "update_extension"; readonly version?: string }
  | {
    readonly kind: "add_member" | "drop_member";
    readonly type: ObjectType;
    readonly object: ObjectReference;
  }
  | { readonly kind: "depends_on_extension"; readonly name: Name; readonly no?: boolean }
  | { readonly kind: "refresh_version" };

/** One thing that an ALTER statement does. */
export type AlterAction =
  | ColumnAction
  | ConstraintAction
  | PartitionAction
  | TableAction
  | ObjectAction;

/** ALTER TABLE, and ALTER for every other type of object. */
export interface Alter extends ObjectReference {
  /** The node's kind. */
  readonly kind: "alter";
  /** The type of object. A MySQL database that is left unnamed has the name `""`. */
  readonly type: ObjectType;
  /** What to do, in order. */
  readonly actions: readonly AlterAction[];
  /** `IF EXISTS`. */
  readonly ifExists?: boolean;
  /** `ONLY`. */
  readonly only?: boolean;
  /** MariaDB's `ONLINE`. */
  readonly online?: boolean;
  /** MariaDB's `IGNORE`. */
  readonly ignore?: boolean;
}
