/** A construct or a way of reading that only some engines have. */
export type Feature =
  | "AND CHAIN"
  | "ANY over a query"
  | "arrays"
  | "BEGIN modes"
  | "BETWEEN SYMMETRIC"
  | "bit strings"
  | "column aliases on a table"
  | "composite values"
  | "CUBE and GROUPING SETS"
  | "DEFAULT as a value"
  | "DEFAULT VALUES"
  | "DELETE RETURNING"
  | "DELETE USING"
  | "DISTINCT ON"
  | "FETCH WITH TIES"
  | "FILTER"
  | "FOR SHARE"
  | "FOR UPDATE"
  | "FULL JOIN"
  | "GROUPS and EXCLUDE in a frame"
  | "INSERT RETURNING"
  | "INTERSECT ALL and EXCEPT ALL"
  | "IS DISTINCT FROM"
  | "IS UNKNOWN"
  | "LATERAL"
  | "LIMIT in a write"
  | "lock OF"
  | "MATERIALIZED"
  | "MERGE"
  | "NULLS FIRST and LAST"
  | "ON CONFLICT"
  | "ON DUPLICATE KEY UPDATE"
  | "OR in a write"
  | "parentheses around a query"
  | "READ ONLY"
  | "REPLACE"
  | "ROLLUP"
  | "row assignment"
  | "sequences by NEXT VALUE FOR"
  | "standard call syntax"
  | "table functions"
  | "typed literals"
  | "UPDATE FROM"
  | "UPDATE RETURNING"
  | "WITH before INSERT"
  | "WITH before UPDATE or DELETE"
  | "WITH ROLLUP"
  | "WITHIN GROUP"
  /** What PostgreSQL has beyond the features named here, such as `TABLESAMPLE`. */
  | "PostgreSQL extensions"
  /** What MySQL and MariaDB have beyond the features named here, such as index hints. */
  | "MySQL extensions"
  /** What SQLite has beyond the features named here, such as `INDEXED BY`. */
  | "SQLite extensions";

/** How an engine groups operators, and which constructs it has. */
export interface Grammar {
  /** How tightly each operator after an operand binds, by its first word or its symbol. */
  readonly infix: ReadonlyMap<string, number>;
  /** How tightly each operator before an operand binds. */
  readonly prefix: ReadonlyMap<string, number>;
  /** How tightly any other operator binds, if users can define them. */
  readonly otherOperators?: number;
  /** Operators that are another spelling of one in the tree, such as MySQL's `||` for `OR`. */
  readonly synonyms: ReadonlyMap<string, string>;
  /** The constructs that it has. */
  readonly features: ReadonlySet<Feature>;
  /** How types are named: by any words, by MySQL's rules, or by PostgreSQL's. */
  readonly types: "words" | "mysql" | "postgres";
  /** The type to cast to for each portable one. A portable type that is absent cannot be cast to. */
  readonly casts?: Readonly<Record<string, string>>;
  /**
   * The engine's names for portable functions, the preferred one first. One that ends in `/1` or
   * `/n` has that meaning only with one argument, or only with several.
   */
  readonly functions: Readonly<Record<string, readonly string[]>>;
  /** Whether set operators, and commas and joins, group from the left with no precedence. */
  readonly flatQueries: boolean;
  /** Whether text that is compared with a number is read as one, so that `'abc' = 0`. */
  readonly textAsNumber?: boolean;
  /** Whether `IS` compares any two values. */
  readonly binaryIs: boolean;
  /** Whether an interval is any expression and a unit, rather than a string. */
  readonly intervals: "string" | "expression" | "none";
  /** Whether an assignment sees the values that earlier ones in the same `SET` gave. */
  readonly sequentialAssignments: boolean;
  /** Whether the rows of a `VALUES` query are written `ROW(…)`. */
  readonly valuesRow: boolean;
  /** What `LIMIT` must say for no limit, where `OFFSET` cannot stand alone. */
  readonly noLimit?: string;
  /** Whether a backslash escapes in `LIKE` unless `ESCAPE` says otherwise; absent if left open. */
  readonly likeBackslash?: boolean;
}
