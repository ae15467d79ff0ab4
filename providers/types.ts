import type { Dialect } from "../statement/dialects/types.ts";
import type { TypeKind } from "../statement/schema/tables.ts";
import type { SqlSource } from "../statement/template.ts";
import type { Migrator } from "./migrator.ts";

/** SQL to run: text, a `sql` template, a statement or a builder. */
export type Sql = string | SqlSource;

/** Values for a statement: an array for positional placeholders, an object for named ones. */
export type Params = readonly unknown[] | Readonly<Record<string, unknown>>;

/** A row as a plain object. */
export type Row = Record<string, unknown>;

/** A table's exact name, alone or with its schema. It is always quoted, never split at a dot. */
export type TableName = string | { readonly schema?: string; readonly name: string };

/** One column of a result. */
export interface ResultColumn {
  /** Its name, which another column may share. */
  readonly name: string;
  /** Its portable type, or its elements' if it is an array. `other` for an SQLite expression. */
  readonly kind: TypeKind;
  /** The engine's name for its type. Empty for an SQLite expression. */
  readonly native: string;
  /** Whether its values are SQL arrays. */
  readonly array?: boolean;
  /** Where it is stored. Absent for an expression. On PostgreSQL it takes the `origins` option. */
  readonly origin?: { readonly schema?: string; readonly table: string; readonly column: string };
}

/** What a statement returned. */
export interface QueryResult<T = Row> {
  /** The rows. */
  readonly rows: T[];
  /** The columns, in order. Empty if the statement returns no rows. */
  readonly columns: readonly ResultColumn[];
  /** The rows that an INSERT, UPDATE or DELETE matched. 0 for other statements. */
  readonly changes: number;
}

/** What a statement did. */
export interface ExecuteResult {
  /** The rows that an INSERT, UPDATE or DELETE matched. 0 for other statements. */
  readonly changes: number;
  /** The last inserted row as stored, if the `lastRow` option asked for it and there is one. */
  readonly lastRow?: Row;
}

/** Ends a call early. The statement is cancelled on the server. */
export interface CallOptions {
  /** Fails the call with `cancelled` when it aborts. */
  readonly signal?: AbortSignal;
  /** Fails the call with `timeout` after this many milliseconds, waiting for a session included. */
  readonly timeout?: number;
}

/** How values are read. Set for a connection, or for one query. */
export interface ReadOptions {
  /** Reads dates and times as Temporal values (the default), `Date`, or text. */
  readonly dates?: "temporal" | "date" | "text";
  /** Reads 64-bit columns as `bigint` always, not only beyond 2^53. */
  readonly bigint?: boolean;
  /** Decoders by native type name in lower case, or by portable kind. Each gets the value's text. */
  readonly decoders?: Readonly<Record<string, (text: string) => unknown>>;
}

/** How to run one statement. */
export interface StatementOptions extends CallOptions {
  /** Sends the text exactly as it is, with no search for parameters. */
  readonly verbatim?: boolean;
}

/** How to run a query and read its rows. */
export interface QueryOptions extends StatementOptions, ReadOptions {
  /** Gives rows as objects (the default) or arrays. Objects refuse duplicate column names. */
  readonly rows?: "object" | "array";
  /** Reads every value as the server's text. NULL stays `null`, and binary stays bytes. */
  readonly text?: boolean;
  /** The kinds to read columns as, by name or by position. */
  readonly types?: Readonly<Record<string, TypeKind>> | readonly (TypeKind | undefined)[];
  /** Fills in each column's `origin` even where that takes a second query. */
  readonly origins?: boolean;
}

/** How to run a statement for its effect. */
export interface ExecuteOptions extends StatementOptions {
  /** Returns the last row that an INSERT stored, with its generated keys and defaults. */
  readonly lastRow?: boolean;
}

/** How to stream rows. */
export interface StreamOptions extends QueryOptions {
  /** How many rows to fetch at a time. Default 1,000. */
  readonly batchSize?: number;
  /** Called once with the columns, before the first row, even if there is none. */
  readonly onColumns?: (columns: readonly ResultColumn[]) => void;
}

/** How to run a script. */
export interface ScriptRunOptions extends Omit<QueryOptions, "verbatim" | "types"> {
  /** The file to name in errors. */
  readonly file?: string;
  /** Values for the named parameters of its statements. Without them nothing is a parameter. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Called with each statement's result, and awaited. Without it, rows are not read. */
  readonly onResult?: (result: QueryResult<Row | unknown[]>, sql: string) => unknown;
}

/** How to insert many rows. */
export interface InsertManyOptions extends CallOptions {
  /** The columns' exact names. Needed for rows that are arrays; else the first row's keys. */
  readonly columns?: readonly string[];
}

/** How much of other transactions' work a transaction sees. */
export type IsolationLevel =
  | "read uncommitted"
  | "read committed"
  | "repeatable read"
  | "serializable";

/** How to begin a transaction. A nested one takes only a name, a signal and a timeout. */
export interface BeginOptions extends CallOptions {
  /** A name, shown in its status and events. */
  readonly name?: string;
  /** The isolation level. The default is the server's. */
  readonly isolation?: IsolationLevel;
  /** Makes the engine refuse writes. */
  readonly readOnly?: boolean;
  /** Server settings that last for this transaction alone. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** A role to act as, for this transaction alone. */
  readonly role?: string;
}

/** How to run a transaction's callback. */
export interface TransactionOptions extends BeginOptions {
  /** How many times to run it again after a deadlock or a serialization failure. Default 0. */
  readonly retries?: number;
}

/** Anything that runs SQL: a connection, a reserved session or a transaction. */
export interface Executor {
  /** The server's syntax: `mariadb` or `mysql` by the real server, whatever the URL says. */
  readonly dialect: Dialect;
  /** The engine. */
  readonly provider: Provider;
  /** Whether names given as SQL identifiers keep their case: the connection's option. */
  readonly caseSensitive: boolean;
  /** Whether statements run inside a transaction, as the server last reported. */
  readonly inTransaction: boolean;
  /** Runs one statement and gives its rows as arrays. */
  query<T = unknown[]>(
    sql: Sql,
    params: Params | undefined,
    options: QueryOptions & { readonly rows: "array" },
  ): Promise<QueryResult<T>>;
  /** Runs one statement and gives its rows. */
  query<T = Row>(sql: Sql, params?: Params, options?: QueryOptions): Promise<QueryResult<T>>;
  /** Runs one statement for its effect. */
  execute(sql: Sql, params?: Params, options?: ExecuteOptions): Promise<ExecuteResult>;
  /** Runs many statements on one session, stopping at the first that fails. */
  executeScript(text: string, options?: ScriptRunOptions): Promise<ExecuteResult>;
  /** Gives a query's rows as they are asked for, in constant memory. */
  stream<T = Row>(sql: Sql, params?: Params, options?: StreamOptions): AsyncIterableIterator<T>;
  /** Inserts all of the rows or none, by the engine's fastest way. */
  insertMany(
    table: TableName,
    rows: Iterable<object> | AsyncIterable<object>,
    options?: InsertManyOptions,
  ): Promise<ExecuteResult>;
  /** Commits if the callback returns and rolls back if it throws. Nested, it is a savepoint. */
  transaction<T>(body: (tx: Executor) => T | Promise<T>, options?: TransactionOptions): Promise<T>;
  /** Holds one server session. Where one is already held, gives that same session. */
  reserve(options?: CallOptions): Promise<ReservedExecutor>;
}

/** One server session, on which a hand-written `BEGIN` or `SET` is allowed. */
export interface ReservedExecutor extends Executor, AsyncDisposable {
  /** Rolls back what is open, resets the session and gives it back, if this call took it. */
  release(): Promise<void>;
}

/** One database engine. It loads its driver only when a session is opened. */
export interface Provider {
  /** The engine's name as libgda spells it: `SQLite`, `PostgreSQL` or `MySQL`. */
  readonly name: string;
  /** The engine's syntax, before a server has said more. */
  readonly dialect: Dialect;
  /** Loads the engine's introspection and migration rules. */
  migrator(): Promise<Migrator>;
}
