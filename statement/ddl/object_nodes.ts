import type { DataType, Expression, Query } from "../tree/mod.ts";
import type {
  Name,
  ObjectName,
  Option,
  Role,
  RoutineArgument,
  SequenceOptions,
} from "./common_nodes.ts";
import type { CheckConstraint, ColumnDefinition, NotNullConstraint } from "./table_nodes.ts";

/** CREATE VIEW and CREATE MATERIALIZED VIEW. */
export interface CreateView {
  /** The node's kind. */
  readonly kind: "create_view";
  /** The name. */
  readonly name: ObjectName;
  /** The definition. */
  readonly query: Query;
  /** The column names, if listed. */
  readonly columns?: readonly Name[];
  /** `MATERIALIZED`. */
  readonly materialized?: boolean;
  /** `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** MySQL's `ALTER VIEW`, which redefines a view that must exist. */
  readonly alter?: boolean;
  /** `TEMPORARY`. */
  readonly temporary?: boolean;
  /** `RECURSIVE`. */
  readonly recursive?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** MySQL's `ALGORITHM`. */
  readonly algorithm?: "undefined" | "merge" | "temptable";
  /** MySQL's `DEFINER`. */
  readonly definer?: Role;
  /** MySQL's `SQL SECURITY`. */
  readonly security?: "definer" | "invoker";
  /** `USING`. */
  readonly method?: string;
  /** PostgreSQL's `WITH (...)`, such as `security_barrier`. */
  readonly storage?: readonly Option[];
  /** `TABLESPACE`. */
  readonly tablespace?: Name;
  /** `WITH CHECK OPTION`, which alone means `cascaded`. */
  readonly checkOption?: "cascaded" | "local";
  /** `WITH DATA` or `WITH NO DATA`, if written. */
  readonly withData?: boolean;
}

/** REFRESH MATERIALIZED VIEW. */
export interface RefreshView {
  /** The node's kind. */
  readonly kind: "refresh_view";
  /** The view. */
  readonly name: ObjectName;
  /** `CONCURRENTLY`. */
  readonly concurrently?: boolean;
  /** `WITH DATA` or `WITH NO DATA`, if written. */
  readonly withData?: boolean;
}

/** CREATE SEQUENCE. */
export interface CreateSequence {
  /** The node's kind. */
  readonly kind: "create_sequence";
  /** The name. */
  readonly name: ObjectName;
  /** How it counts. */
  readonly options?: SequenceOptions;
  /** MariaDB's table options, such as `engine`. */
  readonly tableOptions?: readonly Option[];
  /** MariaDB's `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `TEMPORARY`. */
  readonly temporary?: boolean;
  /** `UNLOGGED`. */
  readonly unlogged?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
}

/** What a type is made of. */
export type TypeDefinition =
  | { readonly kind: "enum"; readonly labels: readonly string[] }
  | { readonly kind: "composite"; readonly attributes: readonly ColumnDefinition[] }
  | { readonly kind: "range" | "base"; readonly options: readonly Option[] };

/** CREATE TYPE. */
export interface CreateType {
  /** The node's kind. */
  readonly kind: "create_type";
  /** The name. */
  readonly name: ObjectName;
  /** Absent for a shell type. */
  readonly definition?: TypeDefinition;
}

/** CREATE DOMAIN. */
export interface CreateDomain {
  /** The node's kind. */
  readonly kind: "create_domain";
  /** The name. */
  readonly name: ObjectName;
  /** The underlying type. */
  readonly type: DataType;
  /** `COLLATE`. */
  readonly collation?: ObjectName;
  /** The default. */
  readonly default?: Expression;
  /** Its checks and `NOT NULL`. */
  readonly constraints?: readonly (CheckConstraint | NotNullConstraint)[];
}

/** CREATE SCHEMA. On MySQL those words read as {@link CreateDatabase}. */
export interface CreateSchema {
  /** The node's kind. */
  readonly kind: "create_schema";
  /** The name; absent when it is the owner's. */
  readonly name?: Name;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** The owner. */
  readonly authorization?: Role;
}

/** CREATE DATABASE. */
export interface CreateDatabase {
  /** The node's kind. */
  readonly kind: "create_database";
  /** The name. */
  readonly name: Name;
  /** MariaDB's `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** Such as `owner`, `template`, `encoding`, `character set` and `collate`. */
  readonly options?: readonly Option[];
}

/** CREATE EXTENSION. */
export interface CreateExtension {
  /** The node's kind. */
  readonly kind: "create_extension";
  /** The name. */
  readonly name: Name;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** Where its objects go. */
  readonly schema?: Name;
  /** `VERSION`. */
  readonly version?: string;
  /** `CASCADE`. */
  readonly cascade?: boolean;
}

/** CREATE COLLATION. */
export interface CreateCollation {
  /** The node's kind. */
  readonly kind: "create_collation";
  /** The name. */
  readonly name: ObjectName;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** The collation to copy. */
  readonly from?: ObjectName;
  /** Such as `provider`, `locale` and `deterministic`. */
  readonly options?: readonly Option[];
}

/** Whom a policy binds, and to which rows. */
export interface PolicyTerms {
  /** `TO`. */
  readonly roles?: readonly Role[];
  /** `USING`. */
  readonly using?: Expression;
  /** `WITH CHECK`. */
  readonly check?: Expression;
}

/** CREATE POLICY. */
export interface CreatePolicy extends PolicyTerms {
  /** The node's kind. */
  readonly kind: "create_policy";
  /** The name. */
  readonly name: Name;
  /** The table. */
  readonly table: ObjectName;
  /** How it combines with others, if written. */
  readonly as?: "permissive" | "restrictive";
  /** `FOR`, if written. */
  readonly command?: "all" | "select" | "insert" | "update" | "delete";
}

/** CREATE RULE. */
export interface CreateRule {
  /** The node's kind. */
  readonly kind: "create_rule";
  /** The name. */
  readonly name: Name;
  /** The table or view. */
  readonly table: ObjectName;
  /** What it rewrites. */
  readonly event: "select" | "insert" | "update" | "delete";
  /** `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** The condition. */
  readonly where?: Expression;
  /** `INSTEAD`, as against `ALSO`. */
  readonly instead?: boolean;
  /** The commands as written; empty for `NOTHING`. */
  readonly commands: readonly string[];
}

/** CREATE AGGREGATE. */
export interface CreateAggregate {
  /** The node's kind. */
  readonly kind: "create_aggregate";
  /** The name. */
  readonly name: ObjectName;
  /** `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** Empty for `(*)`; absent in the old form, with a `basetype` option. */
  readonly arguments?: readonly RoutineArgument[];
  /** Such as `sfunc`, `stype` and `initcond`. */
  readonly options: readonly Option[];
}

/** What fires a trigger. */
export interface TriggerEvent {
  /** The statement. */
  readonly on: "insert" | "update" | "delete" | "truncate";
  /** `UPDATE OF`. */
  readonly columns?: readonly Name[];
}

/** CREATE TRIGGER. It has `execute` on PostgreSQL, and `body` elsewhere. */
export interface CreateTrigger {
  /** The node's kind. */
  readonly kind: "create_trigger";
  /** The name. */
  readonly name: ObjectName;
  /** The table or view. */
  readonly table: ObjectName;
  /** When it fires; SQLite's default is `before`. */
  readonly timing?: "before" | "after" | "instead of";
  /** What fires it. */
  readonly events: readonly TriggerEvent[];
  /** `FOR EACH`, if written. */
  readonly forEach?: "row" | "statement";
  /** `WHEN`. */
  readonly when?: Expression;
  /** `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `TEMPORARY`. */
  readonly temporary?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** MySQL's `DEFINER`. */
  readonly definer?: Role;
  /** Its place among MySQL's triggers. */
  readonly order?: { readonly position: "follows" | "precedes"; readonly trigger: Name };
  /** A constraint trigger. */
  readonly constraint?: boolean;
  /** A constraint trigger's referenced table. */
  readonly from?: ObjectName;
  /** `DEFERRABLE` or `NOT DEFERRABLE`, if written. */
  readonly deferrable?: boolean;
  /** `INITIALLY`, if written. */
  readonly initially?: "deferred" | "immediate";
  /** `REFERENCING OLD TABLE`. */
  readonly oldTable?: Name;
  /** `REFERENCING NEW TABLE`. */
  readonly newTable?: Name;
  /** The function, and its arguments, which are always text. */
  readonly execute?: { readonly name: ObjectName; readonly arguments: readonly string[] };
  /** The body as written, with any `BEGIN` and `END`. */
  readonly body?: string;
}

/** A configuration parameter that is set or reset for a routine, role or database. */
export interface Setting {
  /** The parameter, or `all`. */
  readonly name: string;
  /** Its values, `FROM CURRENT`, `TO DEFAULT`, or `RESET`. */
  readonly value:
    | readonly (string | number | { readonly sql: string })[]
    | "current"
    | "default"
    | "reset";
}

/** The characteristics of a routine. */
export interface RoutineTraits {
  /** `LANGUAGE`, in lower case. */
  readonly language?: string;
  /** `TRANSFORM FOR TYPE`. */
  readonly transforms?: readonly DataType[];
  /** `WINDOW`. */
  readonly window?: boolean;
  /** PostgreSQL's volatility. */
  readonly volatility?: "immutable" | "stable" | "volatile";
  /** `LEAKPROOF` or `NOT LEAKPROOF`. */
  readonly leakproof?: boolean;
  /** `STRICT` in either spelling; `false` is `CALLED ON NULL INPUT`. */
  readonly strict?: boolean;
  /** `SECURITY`, or MySQL's `SQL SECURITY`. */
  readonly security?: "definer" | "invoker";
  /** `PARALLEL`. */
  readonly parallel?: "unsafe" | "restricted" | "safe";
  /** `COST`. */
  readonly cost?: number;
  /** `ROWS`. */
  readonly rows?: number;
  /** `SUPPORT`. */
  readonly support?: ObjectName;
  /** `SET` clauses. */
  readonly settings?: readonly Setting[];
  /** MySQL's `DETERMINISTIC` or `NOT DETERMINISTIC`. */
  readonly deterministic?: boolean;
  /** MySQL's data access. */
  readonly dataAccess?: "contains sql" | "no sql" | "reads sql data" | "modifies sql data";
  /** MySQL's `COMMENT`. */
  readonly comment?: string;
}

/** What a function returns. */
export type RoutineResult =
  | {
    readonly kind: "type";
    readonly type: DataType;
    readonly setOf?: boolean;
    readonly charset?: string;
    readonly collation?: ObjectName;
  }
  | { readonly kind: "table"; readonly columns: readonly RoutineArgument[] };

/**
 * A routine's code. `string` is the content of `AS '...'`, with the link symbol of a C function.
 * `sql` is code written in the open: `RETURN ...`, `BEGIN ATOMIC ... END`, or any MySQL body.
 */
export type RoutineBody =
  | { readonly kind: "string"; readonly text: string; readonly symbol?: string }
  | { readonly kind: "sql"; readonly text: string };

/** CREATE FUNCTION and CREATE PROCEDURE. */
export interface CreateRoutine extends RoutineTraits {
  /** The node's kind. */
  readonly kind: "create_routine";
  /** Which of the two. */
  readonly type: "function" | "procedure";
  /** The name. */
  readonly name: ObjectName;
  /** The arguments. */
  readonly arguments: readonly RoutineArgument[];
  /** The result. */
  readonly returns?: RoutineResult;
  /** The code. */
  readonly body: RoutineBody;
  /** `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** MySQL's `DEFINER`. */
  readonly definer?: Role;
  /** MariaDB's `AGGREGATE FUNCTION`. */
  readonly aggregate?: boolean;
}

/** MySQL's CREATE EVENT. */
export interface CreateEvent {
  /** The node's kind. */
  readonly kind: "create_event";
  /** The name. */
  readonly name: ObjectName;
  /** What follows `ON SCHEDULE`, as written. */
  readonly schedule: string;
  /** What follows `DO`, as written. */
  readonly body: string;
  /** MariaDB's `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
  /** `DEFINER`. */
  readonly definer?: Role;
  /** `ON COMPLETION [NOT] PRESERVE`. */
  readonly preserve?: boolean;
  /** Whether it runs. */
  readonly status?: "enable" | "disable" | "disable on slave" | "disable on replica";
  /** `COMMENT`. */
  readonly comment?: string;
}

/** The attributes of a user or role. The booleans print as `LOGIN` or `NOLOGIN`, and so on. */
export interface UserOptions {
  /** The password; `null` removes it on PostgreSQL. */
  readonly password?: string | null;
  /** PostgreSQL's `ENCRYPTED PASSWORD`. */
  readonly encrypted?: boolean;
  /** MySQL's `IDENTIFIED WITH`. */
  readonly plugin?: Name;
  /** MySQL's `AS 'hash'`, after the plugin. */
  readonly hash?: string;
  /** MySQL's `ACCOUNT LOCK` or `UNLOCK`. */
  readonly locked?: boolean;
  /** `SUPERUSER`. */
  readonly superuser?: boolean;
  /** `CREATEDB`. */
  readonly createdb?: boolean;
  /** `CREATEROLE`. */
  readonly createrole?: boolean;
  /** `INHERIT`. */
  readonly inherit?: boolean;
  /** `LOGIN`. */
  readonly login?: boolean;
  /** `REPLICATION`. */
  readonly replication?: boolean;
  /** `BYPASSRLS`. */
  readonly bypassrls?: boolean;
  /** `CONNECTION LIMIT`, or MySQL's `MAX_USER_CONNECTIONS`. */
  readonly connectionLimit?: number;
  /** `VALID UNTIL`. */
  readonly validUntil?: string;
  /** `IN ROLE`. */
  readonly inRoles?: readonly Role[];
  /** `ROLE`. */
  readonly members?: readonly Role[];
  /** `ADMIN`. */
  readonly admins?: readonly Role[];
}

/** CREATE USER and CREATE ROLE. */
export interface CreateUser extends UserOptions {
  /** The node's kind. */
  readonly kind: "create_user";
  /** Which of the two. */
  readonly type: "user" | "role";
  /** The name. */
  readonly name: Name;
  /** The host of a MySQL account. */
  readonly host?: string;
  /** MariaDB's `OR REPLACE`. */
  readonly orReplace?: boolean;
  /** `IF NOT EXISTS`. */
  readonly ifNotExists?: boolean;
}
