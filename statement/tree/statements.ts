import type { Name } from "../ddl/common_nodes.ts";
import type { DdlStatement } from "../ddl/nodes.ts";
import type { DataType, Expression, Tagged } from "./expressions.ts";
import type {
  Aliased,
  OrderItem,
  Query,
  SelectItem,
  TableExpression,
  TableRef,
  With,
} from "./queries.ts";

/** One item of `SET`. */
export interface Assignment {
  /** A column, a part of one, or a row of columns. */
  readonly target: Expression;
  /** The new value. */
  readonly value: Expression;
}

/** What SQLite's `OR` does about a broken constraint. `REPLACE INTO` has `REPLACE`. */
export type Resolution = "ROLLBACK" | "ABORT" | "FAIL" | "IGNORE" | "REPLACE";

/** A column or expression of the index that `ON CONFLICT` names. */
export interface ConflictKey extends OrderItem {
  /** PostgreSQL's operator class. */
  readonly operatorClass?: Name;
}

/** `ON CONFLICT` or `ON DUPLICATE KEY UPDATE`. */
export interface Conflict {
  /** The key that conflicts. */
  readonly keys?: readonly ConflictKey[];
  /** The predicate of a partial index. */
  readonly keyWhere?: Expression;
  /** `ON CONSTRAINT`. */
  readonly constraint?: Name;
  /** Whether any unique key may conflict, as with `ON DUPLICATE KEY UPDATE`. */
  readonly anyKey?: boolean;
  /** What to update; absent for `DO NOTHING`. */
  readonly set?: readonly Assignment[];
  /** The condition of the update. */
  readonly where?: Expression;
}

/** The clauses that any writing statement can have. */
export interface WriteClauses {
  /** `WITH`. */
  readonly with?: With;
  /** The text of an optimizer hint: a comment that begins with a plus sign. */
  readonly hint?: string;
  /** MySQL's options, such as `LOW_PRIORITY` and `IGNORE`. */
  readonly modifiers?: readonly string[];
  /** `RETURNING`. */
  readonly returning?: readonly SelectItem[];
}

/** `INSERT` or `REPLACE`. MySQL's `SET` form reads as columns and one row. */
export interface Insert extends Tagged<"insert">, WriteClauses {
  /** `OR …`. */
  readonly or?: Resolution;
  /** The table. */
  readonly table: TableRef;
  /** The columns, or parts of them. */
  readonly columns?: readonly Expression[];
  /** `OVERRIDING … VALUE`. */
  readonly overriding?: "SYSTEM" | "USER";
  /** The rows; absent for `DEFAULT VALUES`. */
  readonly source?: Query;
  /** MySQL's name for the new row. */
  readonly row?: Aliased;
  /** What to do when a row exists. */
  readonly conflicts?: readonly Conflict[];
}

/** The clauses that choose the rows to change. */
export interface RowChoice {
  /** Other tables to read: `FROM` in an update, `USING` in a delete. */
  readonly from?: readonly TableExpression[];
  /** `WHERE`. */
  readonly where?: Expression;
  /** `WHERE CURRENT OF`. */
  readonly cursor?: Name;
  /** `ORDER BY`. */
  readonly orderBy?: readonly OrderItem[];
  /** `LIMIT`. */
  readonly limit?: Expression;
  /** SQLite's `OFFSET`. */
  readonly offset?: Expression;
}

/** `UPDATE`. */
export interface Update extends Tagged<"update">, WriteClauses, RowChoice {
  /** `OR …`. */
  readonly or?: Resolution;
  /** The table. MySQL allows several, and joins. */
  readonly tables: readonly TableExpression[];
  /** `SET`. */
  readonly set: readonly Assignment[];
}

/** `DELETE`. */
export interface Delete extends Tagged<"delete">, WriteClauses, RowChoice {
  /** The table. MySQL allows several. */
  readonly tables: readonly TableRef[];
  /** Whether `tables` only name items of `from`, as in MySQL's `DELETE t FROM t JOIN u`. */
  readonly multiple?: boolean;
  /** MariaDB's `DELETE HISTORY`, with what follows its `BEFORE`. */
  readonly history?: readonly (string | Expression)[];
}

/** One `WHEN` of a `MERGE`. */
export interface MergeBranch {
  /** The rows that it is for. */
  readonly match: "MATCHED" | "NOT MATCHED" | "NOT MATCHED BY SOURCE";
  /** The condition after `AND`. */
  readonly condition?: Expression;
  /** What it does. */
  readonly action: "UPDATE" | "DELETE" | "INSERT" | "DO NOTHING";
  /** An update's assignments. */
  readonly set?: readonly Assignment[];
  /** An insert's columns. */
  readonly columns?: readonly Expression[];
  /** `OVERRIDING … VALUE`. */
  readonly overriding?: "SYSTEM" | "USER";
  /** An insert's values; absent for `DEFAULT VALUES`. */
  readonly values?: readonly Expression[];
}

/** `MERGE`. */
export interface Merge extends Tagged<"merge">, WriteClauses {
  /** The table to change. */
  readonly table: TableRef;
  /** `USING`. */
  readonly source: TableExpression;
  /** `ON`. */
  readonly on: Expression;
  /** The `WHEN` clauses. */
  readonly branches: readonly MergeBranch[];
}

/** A statement that begins or ends a transaction or a savepoint. */
export interface TransactionControl extends
  Tagged<
    "begin" | "commit" | "rollback" | "savepoint" | "rollback_savepoint" | "delete_savepoint"
  > {
  /** The name of the savepoint or transaction. */
  readonly name?: Name;
  /** SQLite's locking mode. */
  readonly mode?: "DEFERRED" | "IMMEDIATE" | "EXCLUSIVE";
  /** The words after `ISOLATION LEVEL`. */
  readonly isolation?: "READ UNCOMMITTED" | "READ COMMITTED" | "REPEATABLE READ" | "SERIALIZABLE";
  /** `READ ONLY`, or if false `READ WRITE`. */
  readonly readOnly?: boolean;
  /** `DEFERRABLE`, or if false `NOT DEFERRABLE`. */
  readonly deferrable?: boolean;
  /** `WITH CONSISTENT SNAPSHOT`. */
  readonly snapshot?: boolean;
  /** `AND CHAIN`, or if false `AND NO CHAIN`. */
  readonly chain?: boolean;
  /** `RELEASE`, or if false `NO RELEASE`. */
  readonly release?: boolean;
}

/** A statement that reads or writes rows. */
export type DmlStatement = Query | Insert | Update | Delete | Merge;

/** The tree of a whole statement. */
export type StatementNode = DmlStatement | TransactionControl | DdlStatement;

/** Any node that a visitor meets. */
export type SyntaxNode =
  | DmlStatement
  | TransactionControl
  | Expression
  | DataType
  | TableExpression;
