import type { DataType, Expression, Raw } from "../tree/mod.ts";

/**
 * One identifier. A string is the exact name, and is quoted as needed when printed. `{ bare }` is
 * a word with capitals that was written without quotes, which the engine may fold.
 */
export type Name = string | { readonly bare: string };

/** The name of an object that may live in a schema (on MySQL, in a database). */
export interface ObjectName {
  /** The first of three parts. */
  readonly database?: Name;
  /** The schema. */
  readonly schema?: Name;
  /** The object's own name. */
  readonly name: Name;
}

/** A string prints as a string literal, a number as a number, and `{ sql }` as it stands. */
export type OptionValue = string | number | { readonly sql: string };

/**
 * A setting from an open list, such as `fillfactor = 70` or `ENGINE = InnoDB`. MySQL's spellings
 * of `[DEFAULT] CHARSET` all read as `character set`, and `DEFAULT COLLATE` as `collate`.
 */
export interface Option {
  /** The name in lower case, such as `toast.autovacuum_enabled` or `data directory`. */
  readonly name: string;
  /** Absent when the name stands alone. */
  readonly value?: OptionValue;
}

/** What a drop does about dependants. */
export type DropBehavior = "cascade" | "restrict";

/** A role: a name, a MySQL account, or a keyword. `PUBLIC` is the name `public`. */
export type Role =
  | { readonly name: Name; readonly host?: string }
  | { readonly keyword: "current_user" | "current_role" | "session_user" };

/** The options of a sequence or an identity column. Numbers are text, as they take 64 bits. */
export interface SequenceOptions {
  /** `AS type`. */
  readonly type?: DataType;
  /** `INCREMENT BY`. */
  readonly increment?: string;
  /** `MINVALUE`; `null` is `NO MINVALUE`. */
  readonly min?: string | null;
  /** `MAXVALUE`; `null` is `NO MAXVALUE`. */
  readonly max?: string | null;
  /** `START WITH`. */
  readonly start?: string;
  /** `RESTART WITH`; `true` is a bare `RESTART`. */
  readonly restart?: string | true;
  /** `CACHE`; MariaDB's `NOCACHE` is `"0"`. */
  readonly cache?: string;
  /** `CYCLE` or `NO CYCLE`. */
  readonly cycle?: boolean;
  /** `null` is `OWNED BY NONE`. */
  readonly ownedBy?: { readonly table: ObjectName; readonly column: Name } | null;
  /** `SEQUENCE NAME`, in an identity column. */
  readonly sequenceName?: ObjectName;
  /** `LOGGED` or `UNLOGGED`, in an identity column. */
  readonly logged?: boolean;
}

/** One part of an index, key or partition key: a column or an expression. */
export interface KeyPart {
  /** The column, unless this is an expression. */
  readonly column?: Name;
  /** The expression, without the parentheses that set it apart. */
  readonly expression?: Expression;
  /** MySQL's prefix length. */
  readonly length?: number;
  /** `COLLATE`. */
  readonly collation?: ObjectName;
  /** PostgreSQL's operator class. */
  readonly operatorClass?: ObjectName | Raw;
  /** The operator class's parameters. */
  readonly operatorClassOptions?: readonly Option[];
  /** The direction, if written. */
  readonly order?: "asc" | "desc";
  /** Where nulls sort, if written. */
  readonly nulls?: "first" | "last";
  /** The operator after `WITH`, in an exclusion constraint. */
  readonly operator?: string;
  /** `WITHOUT OVERLAPS`, in a temporal key. */
  readonly withoutOverlaps?: boolean;
}

/** What can be said of an index, however it is declared. */
export interface IndexOptions {
  /** `USING`, in lower case: `btree`, `gin`, `hash`. */
  readonly method?: string;
  /** `INCLUDE`. */
  readonly include?: readonly Name[];
  /** `NULLS NOT DISTINCT`. */
  readonly nullsNotDistinct?: boolean;
  /** PostgreSQL's `WITH (...)`. */
  readonly storage?: readonly Option[];
  /** The index's tablespace. */
  readonly tablespace?: Name;
  /** The predicate of a partial index or exclusion constraint. */
  readonly where?: Expression;
  /** MySQL's `COMMENT`. */
  readonly comment?: string;
  /** MySQL's `WITH PARSER`. */
  readonly parser?: Name;
  /** MySQL's `INVISIBLE`. */
  readonly invisible?: boolean;
  /** MariaDB's `IGNORED`. */
  readonly ignored?: boolean;
  /** MySQL's other options, such as `key_block_size`, `algorithm` and `lock`. */
  readonly options?: readonly Option[];
}

/** An argument of a routine or an aggregate. */
export interface RoutineArgument {
  /** The direction, if written. */
  readonly mode?: "in" | "out" | "inout" | "variadic";
  /** The name. */
  readonly name?: Name;
  /** The type. */
  readonly type: DataType;
  /** MySQL's `CHARACTER SET`. */
  readonly charset?: string;
  /** MySQL's `COLLATE`. */
  readonly collation?: ObjectName;
  /** The default value. */
  readonly default?: Expression;
  /** Comes after `ORDER BY`, in an ordered-set aggregate. */
  readonly ordered?: boolean;
}

/** The kinds of object that ALTER, DROP and COMMENT ON can name. */
export type ObjectType =
  | "access method"
  | "aggregate"
  | "cast"
  | "collation"
  | "column"
  | "constraint"
  | "conversion"
  | "database"
  | "domain"
  | "domain constraint"
  | "event"
  | "event trigger"
  | "extension"
  | "foreign data wrapper"
  | "foreign table"
  | "function"
  | "index"
  | "language"
  | "large object"
  | "materialized view"
  | "operator"
  | "operator class"
  | "operator family"
  | "policy"
  | "procedure"
  | "publication"
  | "role"
  | "routine"
  | "rule"
  | "schema"
  | "sequence"
  | "server"
  | "statistics"
  | "subscription"
  | "table"
  | "tablespace"
  | "text search configuration"
  | "text search dictionary"
  | "text search parser"
  | "text search template"
  | "transform"
  | "trigger"
  | "type"
  | "user"
  | "view";

/** Points at an existing object. */
export interface ObjectReference {
  /** The name. For a cast, operator, operator class or family, transform or large object, `name.name` is the SQL that identifies it. */
  readonly name: ObjectName;
  /** The table (or domain) of a column, constraint, trigger, policy, rule or MySQL index. */
  readonly table?: ObjectName;
  /** The signature of a routine or aggregate. An aggregate's `(*)` is empty. */
  readonly arguments?: readonly RoutineArgument[];
  /** The host of a MySQL account. */
  readonly host?: string;
}
