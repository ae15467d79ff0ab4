import type { Name, ObjectName } from "../ddl/common_nodes.ts";
import type { ParameterSpec } from "../lexer/token.ts";
import type { OrderItem, Query } from "./queries.ts";

/** What every node has. */
export interface Tagged<Kind extends string> {
  /** Tells the node's type. */
  readonly kind: Kind;
}

/** SQL that is printed as it stands. The parser never gives one. */
export interface Raw extends Tagged<"raw"> {
  /** The text. */
  readonly sql: string;
}

/** A type as SQL names it. */
export interface TypeName extends Tagged<"data_type"> {
  /** Its words in lower case, such as `double precision`; or its exact name, if `quoted`. */
  readonly name: string;
  /** Whether the name needs its quotes. */
  readonly quoted?: boolean;
  /** The schema of a user's type. */
  readonly schema?: Name;
  /** What is in parentheses: sizes, or the labels of a MySQL enum. */
  readonly arguments?: readonly Expression[];
  /** The words after those, in lower case: `with time zone`, `unsigned zerofill`. */
  readonly suffix?: string;
  /** MySQL's character set, in a cast. */
  readonly charset?: string;
  /** One item for each array dimension: its size, or `null`. */
  readonly array?: readonly (number | null)[];
}

/** A type in a cast or a definition. */
export type DataType = TypeName | Raw;

/** A column, or an alias in scope. */
export interface ColumnRef extends Tagged<"column_ref"> {
  /** The table or alias before the dot. */
  readonly table?: ObjectName;
  /** The column's name. */
  readonly name: Name;
}

/** `*` or `table.*`. */
export interface Star extends Tagged<"star"> {
  /** The table or alias before the dot. */
  readonly table?: ObjectName;
}

/** A string. */
export interface StringLiteral extends Tagged<"string_literal"> {
  /** The text, with no quotes or escapes. */
  readonly value: string;
  /** What comes before the quote, in lower case: `n`, or a character set such as `_utf8mb4`. */
  readonly prefix?: string;
}

/** A number with no sign. */
export interface NumberLiteral extends Tagged<"number_literal"> {
  /** Its text, so that no digit is lost. */
  readonly value: string;
}

/** `TRUE` or `FALSE`. */
export interface BooleanLiteral extends Tagged<"boolean_literal"> {
  /** Which of the two. */
  readonly value: boolean;
}

/** `X'…'` or `B'…'`. */
export interface BinaryLiteral extends Tagged<"hex_literal" | "bit_literal"> {
  /** The digits, in lower case. */
  readonly value: string;
  /** MySQL's character set, such as `_binary`. */
  readonly prefix?: string;
}

/** A string after its type: `DATE '2024-12-31'`. */
export interface TypedLiteral extends Tagged<"typed_literal"> {
  /** The type. */
  readonly type: TypeName;
  /** The text. */
  readonly value: string;
}

/** A place for a value that is given when the statement runs. */
export interface Parameter extends Tagged<"parameter">, ParameterSpec {}

/** A value or `sql` fragment that a builder carries. It is the one node that is not JSON data. */
export interface Bound extends Tagged<"bound"> {
  /** What is bound, or the fragment to write in place. */
  readonly value: unknown;
}

/** A MySQL variable. */
export interface Variable extends Tagged<"variable"> {
  /** The text, with its `@` or `@@`. */
  readonly name: string;
}

/** A value that SQL names by a keyword, such as `CURRENT_TIMESTAMP`. */
export interface KeywordValue extends Tagged<"keyword_value"> {
  /** The keyword, in upper case. */
  readonly name: string;
  /** The digits of a second. */
  readonly precision?: number;
}

/** An operator before its operand: `NOT`, `-`, `+`, `~`, or one of an engine's own. */
export interface Prefix extends Tagged<"prefix"> {
  /** The operator; a word is in upper case. */
  readonly operator: string;
  /** The operand. */
  readonly operand: Expression;
}

/**
 * An operator between operands. A chain of `AND`, `OR`, `||` or one arithmetic operator is one
 * node, grouped from the left. `!=` is `<>`, `||` always joins text, and SQLite's `IS` and MySQL's
 * `<=>` are `IS NOT DISTINCT FROM`.
 */
export interface Infix extends Tagged<"infix"> {
  /** The operator; words are in upper case. */
  readonly operator: string;
  /** Two or more operands. */
  readonly operands: readonly Expression[];
}

/** `IS [NOT] NULL` and its like. */
export interface Is extends Tagged<"is"> {
  /** What is tested. */
  readonly operand: Expression;
  /** The words of the test: `NULL`, `TRUE`, `UNKNOWN`, `JSON OBJECT`. */
  readonly test: string;
  /** `NOT`. */
  readonly negated?: boolean;
}

/** `LIKE` and the other pattern matches. */
export interface Pattern extends Tagged<"pattern"> {
  /** The match. `RLIKE` is `REGEXP`. */
  readonly operator: "LIKE" | "ILIKE" | "SIMILAR TO" | "GLOB" | "REGEXP" | "MATCH";
  /** What is matched. */
  readonly operand: Expression;
  /** The pattern. */
  readonly pattern: Expression;
  /** `ESCAPE`. */
  readonly escape?: Expression;
  /** `NOT`. */
  readonly negated?: boolean;
}

/** `BETWEEN`. */
export interface Between extends Tagged<"between"> {
  /** What is tested. */
  readonly operand: Expression;
  /** The lower bound. */
  readonly low: Expression;
  /** The upper bound. */
  readonly high: Expression;
  /** `NOT`. */
  readonly negated?: boolean;
  /** `SYMMETRIC`. */
  readonly symmetric?: boolean;
}

/** `IN`, with either a list or a query. */
export interface In extends Tagged<"in"> {
  /** What is looked for. */
  readonly operand: Expression;
  /** The list, which may be empty. */
  readonly list?: readonly Expression[];
  /** The query. */
  readonly query?: Query;
  /** `NOT`. */
  readonly negated?: boolean;
}

/** `ANY (…)` or `ALL (…)` on the right of a comparison, over either an array or a query. */
export interface Quantified extends Tagged<"quantified"> {
  /** `SOME` is `ANY`. */
  readonly quantifier: "ANY" | "ALL";
  /** The array. */
  readonly array?: Expression;
  /** The query. */
  readonly query?: Query;
}

/** A query as a value: `(…)`, `EXISTS (…)` or `ARRAY (…)`. */
export interface Subquery extends Tagged<"subquery" | "exists" | "array_query"> {
  /** The query. */
  readonly query: Query;
  /** Whether it stands for all of its rows, with no parentheses, as in `JSON_ARRAY(SELECT …)`. */
  readonly allRows?: true;
}

/** One `WHEN … THEN …`. */
export interface CaseBranch {
  /** The condition, or the value to compare with. */
  readonly when: Expression;
  /** The result. */
  readonly result: Expression;
}

/** `CASE`. */
export interface Case extends Tagged<"case"> {
  /** The value after `CASE`. */
  readonly operand?: Expression;
  /** The branches. */
  readonly branches: readonly CaseBranch[];
  /** `ELSE`. */
  readonly else?: Expression;
}

/** `CAST(x AS type)`, `x::type` or `CONVERT(x, type)`. */
export interface Cast extends Tagged<"cast"> {
  /** What is converted. */
  readonly operand: Expression;
  /** The type. */
  readonly type: DataType;
}

/** `COLLATE`. */
export interface Collate extends Tagged<"collate"> {
  /** The text. */
  readonly operand: Expression;
  /** The collation. */
  readonly collation: ObjectName;
}

/** `INTERVAL '1 day'` or `INTERVAL 1 DAY`. */
export interface Interval extends Tagged<"interval"> {
  /** The amount. */
  readonly value: Expression;
  /** The unit, in upper case: `DAY`, `DAY TO SECOND(3)`. */
  readonly unit?: string;
}

/** `ARRAY[…]`, or a row: `(a, b)`. */
export interface Items extends Tagged<"array" | "row"> {
  /** The elements. */
  readonly items: readonly Expression[];
}

/** `a[1]`, or the slice `a[1:2]`. */
export interface Subscript extends Tagged<"subscript"> {
  /** The array. */
  readonly operand: Expression;
  /** The index, or a slice's lower bound. */
  readonly index?: Expression;
  /** Whether there is a colon. */
  readonly slice?: boolean;
  /** Whether it applies to the result of another subscript, rather than adding a dimension. */
  readonly separate?: boolean;
  /** A slice's upper bound. */
  readonly upper?: Expression;
}

/** A field of a composite value: `(x).name`. */
export interface FieldAccess extends Tagged<"field"> {
  /** The composite value. */
  readonly operand: Expression;
  /** The field; absent for `*`. */
  readonly name?: Name;
}

/** One end of a window's frame. */
export interface FrameBound {
  /** The side. */
  readonly side: "PRECEDING" | "FOLLOWING" | "CURRENT ROW";
  /** The distance; absent for `UNBOUNDED`. */
  readonly offset?: Expression;
}

/** The rows of a window that a function sees. */
export interface Frame {
  /** What distances count. */
  readonly unit: "ROWS" | "RANGE" | "GROUPS";
  /** The first bound. */
  readonly start: FrameBound;
  /** The second bound, after `BETWEEN … AND`. */
  readonly end?: FrameBound;
  /** The words after `EXCLUDE`. */
  readonly exclude?: string;
}

/** A window, as written in parentheses. */
export interface WindowSpec {
  /** The named window that it builds on. */
  readonly base?: Name;
  /** `PARTITION BY`. */
  readonly partitionBy?: readonly Expression[];
  /** `ORDER BY`. */
  readonly orderBy?: readonly OrderItem[];
  /** The frame. */
  readonly frame?: Frame;
}

/** What can follow the parentheses of a call. */
export interface CallSuffix {
  /** `WITHIN GROUP (ORDER BY …)`. */
  readonly withinGroup?: readonly OrderItem[];
  /** `FILTER (WHERE …)`. */
  readonly filter?: Expression;
  /** `IGNORE NULLS` or `RESPECT NULLS`. */
  readonly nulls?: "IGNORE" | "RESPECT";
  /** `OVER (…)`. */
  readonly over?: WindowSpec;
  /** `OVER name`. */
  readonly overName?: Name;
}

/** A function call. */
export interface Call extends Tagged<"call">, CallSuffix {
  /** The name in lower case; or the exact name, if `quoted`. */
  readonly name: string;
  /** Whether the name needs its quotes. */
  readonly quoted?: boolean;
  /** The function's schema. */
  readonly schema?: Name;
  /** The arguments. `count(*)` has a star. */
  readonly arguments: readonly Expression[];
  /** `DISTINCT`. */
  readonly distinct?: boolean;
  /** `ORDER BY`, inside an aggregate. */
  readonly orderBy?: readonly OrderItem[];
  /** `SEPARATOR`, in MySQL's `GROUP_CONCAT`. */
  readonly separator?: string;
  /** `LIMIT`, in MariaDB's `GROUP_CONCAT`. */
  readonly limit?: Expression;
}

/** An argument with a name or `VARIADIC`. */
export interface Argument extends Tagged<"argument"> {
  /** The name before `=>`. */
  readonly name?: Name;
  /** `VARIADIC`. */
  readonly variadic?: boolean;
  /** The value. */
  readonly value: Expression;
}

/** A call whose arguments are set apart by keywords: `EXTRACT(YEAR FROM x)`, `JSON_TABLE(…)`. */
export interface KeywordCall extends Tagged<"keyword_call">, CallSuffix {
  /** The name, in upper case. */
  readonly name: string;
  /** What is in the parentheses, in order. A string is a keyword or a comma. */
  readonly parts: readonly (string | Expression | TypeName)[];
}

/** MySQL's `MATCH (…) AGAINST (…)`. */
export interface FullTextMatch extends Tagged<"full_text"> {
  /** The columns. */
  readonly columns: readonly Expression[];
  /** What is searched for. */
  readonly against: Expression;
  /** The words after it, such as `IN BOOLEAN MODE`. */
  readonly mode?: string;
}

/** `NEXT VALUE FOR s` or `PREVIOUS VALUE FOR s`. */
export interface SequenceValue extends Tagged<"sequence_value"> {
  /** Which value. */
  readonly which: "NEXT" | "PREVIOUS";
  /** The sequence. */
  readonly sequence: ObjectName;
}

/** `ROLLUP`, `CUBE` or `GROUPING SETS`, in `GROUP BY`. */
export interface Grouping extends Tagged<"grouping"> {
  /** Which of the three. */
  readonly name: "ROLLUP" | "CUBE" | "GROUPING SETS";
  /** The sets. One of several columns, or of none, is a row. */
  readonly items: readonly Expression[];
}

/** Anything that has a value. */
export type Expression =
  | Raw
  | ColumnRef
  | Star
  | StringLiteral
  | NumberLiteral
  | BooleanLiteral
  | Tagged<"null_literal">
  | Tagged<"default_value">
  | BinaryLiteral
  | TypedLiteral
  | Parameter
  | Bound
  | Variable
  | KeywordValue
  | Prefix
  | Infix
  | Is
  | Pattern
  | Between
  | In
  | Quantified
  | Subquery
  | Case
  | Cast
  | Collate
  | Interval
  | Items
  | Subscript
  | FieldAccess
  | Call
  | Argument
  | KeywordCall
  | FullTextMatch
  | SequenceValue
  | Grouping;
