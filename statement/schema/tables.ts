import type { TypeKind } from "../../utils/type_names.ts";
import type { SequenceOptions } from "./objects.ts";

/** The name of an object in a schema. */
export interface QualifiedName {
  /** The schema; absent for the default one. */
  readonly schema?: string;
  /** The exact name. */
  readonly name: string;
}

/** What most objects can say about themselves. */
export interface Annotated {
  /** The comment stored in the database. */
  readonly comment?: string;
  /** The name that it had before. Ignored once no object of that name is left. */
  readonly renamedFrom?: string;
}

/** Settings by lower-case name. The values are plain text, not quoted SQL. */
export type Settings = Readonly<Record<string, string>>;

export type { TypeKind };

/** A column's type. */
export interface ColumnType {
  /** The portable kind, used where `native` is absent or is another engine's. */
  readonly kind: TypeKind;
  /** The length of text or binary, the precision of a decimal, or the digits of a second. */
  readonly size?: number;
  /** A decimal's digits after the point. */
  readonly scale?: number;
  /** The engine's own spelling, whole, as SQL: `int unsigned`, `mood[]`. Empty for no type. */
  readonly native?: string;
}

/** What SQLite does when a constraint is broken. */
export type ConflictAction = "rollback" | "abort" | "fail" | "ignore" | "replace";

/** A PostgreSQL identity column's generator. */
export interface Identity extends SequenceOptions {
  /** GENERATED ALWAYS rather than BY DEFAULT. */
  readonly always?: boolean;
  /** The sequence's name, where it is not the one that the server would choose. */
  readonly sequence?: string;
}

/** A column of a table. */
export interface Column extends Annotated {
  /** The exact name. */
  readonly name: string;
  /** The type. */
  readonly type: ColumnType;
  /** NOT NULL. */
  readonly notNull?: boolean;
  /** The name of the NOT NULL constraint, where the engine keeps one that is not its default. */
  readonly notNullName?: string;
  /** SQLite's conflict clause on NOT NULL. */
  readonly onNull?: ConflictAction;
  /** The default, as SQL: `'new'`, `0`, `CURRENT_TIMESTAMP`. */
  readonly default?: string;
  /** The database numbers new rows. With neither `identity` nor `default`, in its usual way. */
  readonly autoIncrement?: boolean;
  /** PostgreSQL's identity. */
  readonly identity?: Identity;
  /** The SQL expression that computes the column. */
  readonly generated?: string;
  /** A computed column is stored rather than virtual. */
  readonly stored?: boolean;
  /** The collation's exact name, without its schema. */
  readonly collation?: string;
  /** MySQL's character set. */
  readonly charset?: string;
  /** MySQL's ON UPDATE, as SQL. */
  readonly onUpdate?: string;
  /** Left out of `SELECT *` on MySQL. */
  readonly invisible?: boolean;
  /** `storage`, `compression`, `statistics` and attribute options on PostgreSQL; `srid` on MySQL. */
  readonly options?: Settings;
  /** The column comes from a parent table, and is listed only for what differs from the parent. */
  readonly inherited?: boolean;
  /** SQL for the value of existing rows, where they have none, when the column becomes required. */
  readonly fill?: string;
  /** SQL for the new value of existing rows when the type changes. */
  readonly using?: string;
}

/** One part of an index or key: a column or an expression. */
export interface KeyPart {
  /** The column's name. */
  readonly column?: string;
  /** An SQL expression, in place of a column. */
  readonly expression?: string;
  /** Sorted downwards. */
  readonly descending?: boolean;
  /** Where NULLs sort, if stated. */
  readonly nulls?: "first" | "last";
  /** The collation's exact name. */
  readonly collation?: string;
  /** PostgreSQL's operator class with its parameters, as SQL. */
  readonly operatorClass?: string;
  /** MySQL's prefix length. */
  readonly length?: number;
  /** In an exclusion constraint, the operator, as SQL. */
  readonly operator?: string;
}

/** What indexes and the constraints that are built on one have in common. */
export interface IndexShape {
  /** The columns and expressions, in order. */
  readonly parts: readonly KeyPart[];
  /** The access method in lower case: `gin`, `hash`, and on MySQL `fulltext` and `spatial` too. */
  readonly method?: string;
  /** The SQL condition of a partial index. */
  readonly where?: string;
  /** Columns stored beside the key. */
  readonly include?: readonly string[];
  /** Two NULLs count as duplicates. */
  readonly nullsNotDistinct?: boolean;
  /** Storage parameters; on MySQL `parser` and `key_block_size`. */
  readonly options?: Settings;
}

/** An index. */
export interface Index extends IndexShape, Annotated {
  /** The name. With none, any index of the same definition matches. */
  readonly name?: string;
  /** Refuses duplicates. */
  readonly unique?: boolean;
  /** Hidden from MySQL's optimizer (IGNORED on MariaDB). */
  readonly invisible?: boolean;
  /** Left unusable by an interrupted concurrent build. Only introspection says so. */
  readonly invalid?: boolean;
}

/** What all constraints have. */
export interface ConstraintBase extends Annotated {
  /** The name. With none, any constraint of the same definition matches. */
  readonly name?: string;
  /** The constraint is deferrable, and this is when it is checked at first. */
  readonly deferrable?: "immediate" | "deferred";
  /** Existing rows have not been checked (NOT VALID). */
  readonly notValid?: boolean;
  /** Declared but NOT ENFORCED. */
  readonly notEnforced?: boolean;
}

/** A primary key, unique key or exclusion constraint. */
export interface Key extends ConstraintBase, IndexShape {
  /** Which of the three it is. */
  readonly kind: "primary" | "unique" | "exclusion";
  /** SQLite's conflict clause. */
  readonly onConflict?: ConflictAction;
}

/** What happens to a row when the row that it refers to changes. */
export type ReferenceAction = "no action" | "restrict" | "cascade" | "set null" | "set default";

/** A foreign key. */
export interface ForeignKey extends ConstraintBase {
  /** The tag. */
  readonly kind: "foreign";
  /** The referring columns. */
  readonly columns: readonly string[];
  /** The table referred to. */
  readonly table: QualifiedName;
  /** The columns referred to. Empty for that table's primary key. */
  readonly references: readonly string[];
  /** Absent for the engine's default. */
  readonly onUpdate?: ReferenceAction;
  /** Absent for the engine's default. */
  readonly onDelete?: ReferenceAction;
  /** The columns that ON DELETE SET NULL or SET DEFAULT sets, if not all. */
  readonly onDeleteColumns?: readonly string[];
  /** MATCH FULL. */
  readonly matchFull?: boolean;
}

/** A check constraint. */
export interface Check extends ConstraintBase {
  /** The tag. */
  readonly kind: "check";
  /** The SQL condition. */
  readonly expression: string;
  /** The column that it is written on, if any. */
  readonly column?: string;
  /** Child tables do not inherit it. */
  readonly noInherit?: boolean;
}

/** A constraint of a table. */
export type Constraint = Key | ForeignKey | Check;

/** A table. */
export interface Table extends QualifiedName, Annotated {
  /** The columns, in order. */
  readonly columns: readonly Column[];
  /** Keys and checks, whether written on a column or on the table. */
  readonly constraints: readonly Constraint[];
  /** Indexes, other than those of the keys. */
  readonly indexes: readonly Index[];
  /** Lasts for one session. */
  readonly temporary?: boolean;
  /** The tablespace. */
  readonly tablespace?: string;
  /**
   * Storage parameters on PostgreSQL (`fillfactor`, `toast.autovacuum_enabled`), table options on
   * MySQL (`engine`, `charset`, `collation`, `row_format`).
   */
  readonly options?: Settings;
  /** SQLite's STRICT. */
  readonly strict?: boolean;
  /** SQLite's WITHOUT ROWID. */
  readonly withoutRowid?: boolean;
  /** For a virtual table, the SQL after USING: `fts5(title, body)`. It has no `columns`. */
  readonly virtual?: string;
  /** PostgreSQL's UNLOGGED. */
  readonly unlogged?: boolean;
  /** The SQL after PARTITION BY. On MySQL that includes the list of partitions. */
  readonly partitionBy?: string;
  /** The table that this one is a partition of. */
  readonly partitionOf?: QualifiedName;
  /** A partition's bound, as SQL: `FOR VALUES IN (1)` or `DEFAULT`. */
  readonly bound?: string;
  /** The parents under INHERITS. */
  readonly inherits?: readonly QualifiedName[];
  /** Row-level security is enabled. */
  readonly rowSecurity?: boolean;
  /** Row-level security binds the owner too. */
  readonly forceRowSecurity?: boolean;
  /** The replica identity, where it is not the default. */
  readonly replicaIdentity?: "full" | "nothing" | "index";
  /** The index that is the replica identity. */
  readonly replicaIndex?: string;
}

/** A view or materialized view. */
export interface View extends QualifiedName, Annotated {
  /** The query, as SQL. */
  readonly definition: string;
  /** Names for the query's columns. */
  readonly columns?: readonly string[];
  /** Comments by column name. */
  readonly columnComments?: Readonly<Record<string, string>>;
  /** Stores its rows. */
  readonly materialized?: boolean;
  /** A materialized view is created WITH NO DATA. */
  readonly unpopulated?: boolean;
  /** A materialized view's indexes. */
  readonly indexes?: readonly Index[];
  /** WITH CHECK OPTION. */
  readonly checkOption?: "local" | "cascaded";
  /** PostgreSQL's WITH options; `algorithm` and `security` on MySQL, in lower case. */
  readonly options?: Settings;
  /** Lasts for one session. */
  readonly temporary?: boolean;
  /** `performOperation` replaces an existing view of this name. A plan always does. */
  readonly replace?: boolean;
}
