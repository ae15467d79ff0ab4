import type { Name, ObjectName } from "../ddl/common_nodes.ts";
import type { DataType, Expression, Raw, Tagged, WindowSpec } from "./expressions.ts";
import type { DmlStatement } from "./statements.ts";

/** One item of `ORDER BY`. */
export interface OrderItem {
  /** What to sort by. */
  readonly expression: Expression;
  /** `DESC`. `ASC` leaves no trace. */
  readonly descending?: boolean;
  /** PostgreSQL's `USING` operator. */
  readonly using?: string;
  /** Where nulls go. */
  readonly nulls?: "FIRST" | "LAST";
}

/** One column of a result. */
export interface SelectItem {
  /** Its value. */
  readonly expression: Expression;
  /** Its name. */
  readonly alias?: Name;
}

/** PostgreSQL's `SEARCH` clause. */
export interface CteSearch {
  /** The order of the search. */
  readonly order: "DEPTH" | "BREADTH";
  /** The columns after `BY`. */
  readonly columns: readonly Name[];
  /** The column after `SET`. */
  readonly set: Name;
}

/** The `CYCLE` clause. With no `set`, it is MariaDB's `CYCLE … RESTRICT`. */
export interface CteCycle {
  /** The columns that show a cycle. */
  readonly columns: readonly Name[];
  /** The column after `SET`. */
  readonly set?: Name;
  /** The values after `TO` and `DEFAULT`. */
  readonly marks?: readonly Expression[];
  /** The column after `USING`. */
  readonly path?: Name;
}

/** A common table expression. */
export interface Cte {
  /** Its name. */
  readonly name: Name;
  /** The names of its columns. */
  readonly columns?: readonly Name[];
  /** `MATERIALIZED`, or if false `NOT MATERIALIZED`. */
  readonly materialized?: boolean;
  /** Its query, or a statement that writes. */
  readonly statement: DmlStatement;
  /** `SEARCH`. */
  readonly search?: CteSearch;
  /** `CYCLE`. */
  readonly cycle?: CteCycle;
}

/** A `WITH` clause. */
export interface With {
  /** `RECURSIVE`. */
  readonly recursive?: boolean;
  /** What it defines. */
  readonly tables: readonly Cte[];
}

/** A locking clause. */
export interface Lock {
  /** The words after `FOR`. `LOCK IN SHARE MODE` is `SHARE`. */
  readonly strength: "UPDATE" | "SHARE" | "NO KEY UPDATE" | "KEY SHARE";
  /** `OF`. */
  readonly tables?: readonly ObjectName[];
  /** `NOWAIT`, `SKIP LOCKED` or `WAIT 5`. */
  readonly wait?: string;
}

/** Where `SELECT … INTO` puts its rows: a new table, variables or a file. */
export interface Into {
  /** `TEMPORARY`, `UNLOGGED`, `OUTFILE` or `DUMPFILE`. */
  readonly type?: string;
  /** The table's or variables' names, or the file's. */
  readonly targets: readonly Expression[];
  /** The format of a file: keywords, and the strings that they take. */
  readonly format?: readonly (string | Expression)[];
}

/** The clauses that any query can have. */
export interface QueryClauses {
  /** `WITH`. */
  readonly with?: With;
  /** `ORDER BY`. */
  readonly orderBy?: readonly OrderItem[];
  /** `LIMIT` or `FETCH FIRST`. */
  readonly limit?: Expression;
  /** `WITH TIES`. */
  readonly withTies?: boolean;
  /** `OFFSET`. */
  readonly offset?: Expression;
  /** `INTO`. */
  readonly into?: Into;
  /** `FOR UPDATE` and its like. */
  readonly locks?: readonly Lock[];
}

/** One window of a `WINDOW` clause. */
export interface NamedWindow extends WindowSpec {
  /** Its name. */
  readonly name: Name;
}

/** `SELECT`. `TABLE t` reads as `SELECT * FROM t`. */
export interface Select extends Tagged<"select">, QueryClauses {
  /** The text of an optimizer hint: a comment that begins with a plus sign. */
  readonly hint?: string;
  /** `DISTINCT`. */
  readonly distinct?: boolean;
  /** `DISTINCT ON`. */
  readonly distinctOn?: readonly Expression[];
  /** MySQL's options, such as `SQL_NO_CACHE`. */
  readonly modifiers?: readonly string[];
  /** The result's columns. */
  readonly columns: readonly SelectItem[];
  /** `FROM`. */
  readonly from?: readonly TableExpression[];
  /** `WHERE`. */
  readonly where?: Expression;
  /** `GROUP BY`. Only MariaDB takes a direction. */
  readonly groupBy?: readonly OrderItem[];
  /** `GROUP BY DISTINCT`. */
  readonly groupDistinct?: boolean;
  /** `WITH ROLLUP`. */
  readonly withRollup?: boolean;
  /** `HAVING`. */
  readonly having?: Expression;
  /** `WINDOW`. */
  readonly windows?: readonly NamedWindow[];
}

/** Queries joined by one set operator, grouped from the left. */
export interface Compound extends Tagged<"compound">, QueryClauses {
  /** The operator. */
  readonly operator: "UNION" | "INTERSECT" | "EXCEPT";
  /** `ALL`. */
  readonly all?: boolean;
  /** Two or more queries. */
  readonly queries: readonly Query[];
}

/** `VALUES`. */
export interface Values extends Tagged<"values">, QueryClauses {
  /** The rows. */
  readonly rows: readonly (readonly Expression[])[];
}

/** A query that has clauses both inside its parentheses and after them. */
export interface NestedQuery extends Tagged<"nested_query">, QueryClauses {
  /** The query in parentheses. */
  readonly query: Query;
}

/** Anything that gives rows and writes none. */
export type Query = Select | Compound | Values | NestedQuery | Raw;

/** A column named after a table's alias. */
export interface AliasColumn {
  /** Its name. */
  readonly name: Name;
  /** Its type, for a function that returns records. */
  readonly type?: DataType;
}

/** The name that a source of rows goes by. */
export interface Aliased {
  /** The alias. */
  readonly alias?: Name;
  /** The names of its columns. */
  readonly columns?: readonly AliasColumn[];
}

/** `USE INDEX (…)` and its like, or SQLite's `INDEXED BY` and `NOT INDEXED`. */
export interface IndexHint {
  /** The keywords, such as `FORCE INDEX FOR JOIN`. */
  readonly type: string;
  /** The indexes. */
  readonly indexes: readonly Name[];
}

/** `TABLESAMPLE`. */
export interface TableSample {
  /** The method, with its arguments. */
  readonly method: Expression;
  /** `REPEATABLE`. */
  readonly seed?: Expression;
}

/** A table or view. */
export interface TableRef extends Tagged<"table_ref">, Aliased {
  /** Its name. */
  readonly name: ObjectName;
  /** `ONLY`. */
  readonly only?: boolean;
  /** MySQL's `PARTITION (…)`. */
  readonly partitions?: readonly Name[];
  /** What follows MariaDB's `FOR`, in `FOR SYSTEM_TIME` and `FOR PORTION OF`. */
  readonly period?: readonly (string | Expression)[];
  /** Index hints. */
  readonly hints?: readonly IndexHint[];
  /** `TABLESAMPLE`. */
  readonly sample?: TableSample;
}

/** A query in `FROM`. */
export interface DerivedTable extends Tagged<"derived_table">, Aliased {
  /** The query. */
  readonly query: Query;
  /** `LATERAL`. */
  readonly lateral?: boolean;
}

/** A function in `FROM`. */
export interface FunctionTable extends Tagged<"function_table">, Aliased {
  /** The call. */
  readonly call: Expression;
  /** `LATERAL`. */
  readonly lateral?: boolean;
  /** `WITH ORDINALITY`. */
  readonly ordinality?: boolean;
}

/** PostgreSQL's `ROWS FROM (…)`. */
export interface RowsFrom extends Tagged<"rows_from">, Aliased {
  /** The functions. */
  readonly functions: readonly FunctionTable[];
  /** `LATERAL`. */
  readonly lateral?: boolean;
  /** `WITH ORDINALITY`. */
  readonly ordinality?: boolean;
}

/** Two sources of rows, joined. */
export interface Join extends Tagged<"join">, Aliased {
  /** The type. `STRAIGHT` is MySQL's `STRAIGHT_JOIN`. */
  readonly type: "INNER" | "LEFT" | "RIGHT" | "FULL" | "CROSS" | "STRAIGHT";
  /** `NATURAL`. */
  readonly natural?: boolean;
  /** The left side. */
  readonly left: TableExpression;
  /** The right side. */
  readonly right: TableExpression;
  /** `ON`. */
  readonly on?: Expression;
  /** `USING`. */
  readonly using?: readonly Name[];
  /** The alias after `USING (…)`. */
  readonly usingAlias?: Name;
}

/** Anything in `FROM`. */
export type TableExpression = TableRef | DerivedTable | FunctionTable | RowsFrom | Join;
