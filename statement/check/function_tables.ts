/** What the engines' own functions return. A function that is not listed gives `unknown`. */

import type { TypeKind } from "../../utils/type_names.ts";

/** A result type: a kind, or a rule for working one out from the arguments. */
export type Returns =
  | TypeKind
  | "interval"
  /** A number of rows. */
  | "count"
  | "unknown"
  /** The first argument's type. */
  | "first"
  /** The type that the arguments share. */
  | "common"
  /** The first argument's type if that is a number. */
  | "number"
  /** Text, or bytes if the first argument is. */
  | "string"
  /** A decimal from exact numbers, and a float from floats. */
  | "fraction"
  /** As `round`, whose result differs by engine. */
  | "rounded"
  | "sum"
  /** An array of the first argument. */
  | "array"
  /** An element of the first argument. */
  | "element"
  /** The last argument's type if that is a timestamp, as in `date_trunc`. */
  | "moment";

/** One function. */
export interface Signature {
  readonly returns: Returns;
  /** When it gives NULL: only if an argument is, only if all are, never, or whenever it likes. */
  readonly nulls: "any" | "all" | "never" | "maybe";
  readonly aggregate: boolean;
  /** The kinds of its first parameters, where they are fixed. */
  readonly takes: readonly (TypeKind | undefined)[];
}

const NULLS = { "": "any", "*": "all", "!": "never", "?": "maybe" } as const;
const TAKES: Record<string, TypeKind> = { t: "text", i: "integer" };

/**
 * Reads lists of names by result. The result can begin with `+` for aggregates, and end with `!`
 * (never NULL), `?` (can be NULL) or `*` (NULL if all arguments are). A name can end in a colon and
 * a letter for each parameter: `t` for text, `i` for an integer, `_` for any.
 */
function signatures(...groups: Record<string, string>[]): Map<string, Signature> {
  const table = new Map<string, Signature>();
  for (const [result, names] of groups.flatMap((group) => Object.entries(group))) {
    const [, plus, returns, mark] = /^(\+?)(\w+)(.?)$/.exec(result)!;
    for (const [name, letters = ""] of names.trim().split(/\s+/).map((each) => each.split(":"))) {
      table.set(name, {
        returns: returns as Returns,
        nulls: NULLS[mark as keyof typeof NULLS],
        aggregate: plus === "+",
        takes: [...letters].map((letter) => TAKES[letter]),
      });
    }
  }
  return table;
}

const STANDARD = {
  "+count!": "count",
  "+first": "min max any_value",
  "+sum": "sum",
  "+fraction": "avg",
  "count!": "row_number rank dense_rank",
  "double!": "percent_rank cume_dist pi",
  "integer": "ntile:i length:t char_length:t character_length:t octet_length",
  "first?": "nullif lag:_i lead:_i first_value last_value nth_value:_i",
  "common*": "coalesce",
  "number": "abs",
  "rounded": "round:_i",
  "string": "lower:t upper:t trim:tt ltrim:tt rtrim:tt replace:ttt substr:tii substring:tii",
};

/** The functions that all engines share. */
export const STANDARD_FUNCTIONS: ReadonlyMap<string, Signature> = signatures(STANDARD);

/** PostgreSQL's. */
export const POSTGRES_FUNCTIONS: ReadonlyMap<string, Signature> = signatures(STANDARD, {
  "+string": "string_agg:_t",
  "+array": "array_agg",
  "+boolean": "bool_and bool_or every",
  "+first": "bit_and bit_or bit_xor",
  "+json": "json_agg jsonb_agg json_object_agg jsonb_object_agg",
  "+json?": "json_arrayagg json_objectagg",
  "+fraction?": "stddev stddev_pop stddev_samp variance var_pop var_samp",
  "+double?": "corr covar_pop covar_samp regr_slope regr_intercept regr_r2",
  "+unknown?": "mode percentile_cont percentile_disc",
  "common*": "greatest least",
  "common": "mod gcd lcm generate_series",
  "rounded": "ceil ceiling floor trunc:_i sign sqrt exp ln log log10",
  "double": "sin cos tan asin acos atan atan2 cbrt degrees radians",
  "double?": "date_part:t",
  "decimal?": "extract",
  "decimal": "to_number:tt",
  "integer": "strpos:tt position:tt ascii:t bit_length cardinality jsonb_array_length " +
    "json_array_length width_bucket",
  "integer!": "grouping num_nulls num_nonnulls pg_backend_pid",
  "integer?": "array_length array_upper array_lower array_position array_ndims",
  "bigint": "nextval currval setval lastval",
  "real": "ts_rank ts_rank_cd",
  "boolean": "starts_with:tt isfinite regexp_like:tt",
  "string": "btrim:tt overlay reverse:t",
  "text": `initcap:t left:ti right:ti lpad:tit rpad:tit repeat:ti md5 split_part:tti translate:ttt
    regexp_replace:ttt chr:i encode:_t quote_ident:t quote_literal to_hex array_to_string:_t
    concat_ws:t jsonb_typeof json_typeof jsonb_pretty ts_headline`,
  "text!": "concat version current_database quote_nullable",
  "text?": "to_char:_t current_setting:t jsonb_extract_path_text json_extract_path_text",
  "binary": "decode:tt sha224 sha256 sha384 sha512 convert_to:tt",
  "json": "to_json to_jsonb row_to_json array_to_json jsonb_set jsonb_insert jsonb_strip_nulls",
  "json!": "json_build_object jsonb_build_object json_build_array jsonb_build_array",
  "json?": "jsonb_extract_path json_extract_path jsonb_path_query_first",
  "date": "to_date:tt make_date:iii",
  "time": "make_time:ii",
  "timestamp": "make_timestamp:iiiii",
  "timestamptz": "to_timestamp make_timestamptz:iiiii",
  "timestamptz!": "now clock_timestamp statement_timestamp transaction_timestamp",
  "moment": "date_trunc:t",
  "interval": "age make_interval justify_days justify_hours justify_interval",
  "uuid!": "gen_random_uuid uuidv4 uuidv7",
  "first": "array_append array_remove array_cat array_replace",
  "element?": "unnest",
});

/** MySQL's and MariaDB's. Most give NULL for an argument that they cannot use. */
export const MYSQL_FUNCTIONS: ReadonlyMap<string, Signature> = signatures(STANDARD, {
  "first?": "any_value",
  "+string": "group_concat",
  "+json": "json_arrayagg json_objectagg",
  "+bigint!": "bit_and bit_or bit_xor",
  "+double?": "std stddev stddev_pop stddev_samp variance var_pop var_samp",
  "common*": "ifnull nvl",
  "common": "greatest least",
  "common?": "mod",
  "rounded": "truncate:_i",
  "double!": "rand",
  "double": "sin cos tan atan atan2 exp degrees radians pow power",
  "double?": "sqrt ln log log2 log10 asin acos",
  "integer": "locate:tti instr:tt position:tt ascii:t sign strcmp:tt find_in_set:tt bit_length",
  "integer!": "field grouping",
  "integer?": `year quarter month week day dayofmonth dayofweek dayofyear weekday hour minute
    second microsecond datediff to_days yearweek json_length`,
  "bigint!": "last_insert_id row_count found_rows connection_id",
  "bigint?": "timestampdiff extract",
  "boolean!": "isnull",
  "boolean?": "json_contains json_contains_path json_valid",
  "string": "concat lcase:t ucase:t left:ti right:ti mid:tii reverse:t substring_index:tti",
  "string?": "concat_ws:t lpad:tit rpad:tit repeat:ti regexp_replace:ttt regexp_substr:tt",
  "text": "hex md5 sha1 format:_i to_base64 soundex:t",
  "text!": "version",
  "text?": "date_format:_t time_format:_t monthname dayname database sha2 json_unquote json_type",
  "binary?": "unhex:t from_base64:t",
  "json!": "json_object json_array",
  "json?":
    "json_extract:_t json_set json_insert json_replace json_remove json_merge_patch json_keys",
  "date!": "curdate utc_date",
  "date?": "date last_day makedate:ii from_days:i",
  "time!": "curtime utc_time",
  "time?": "time",
  "timestamp!": "now sysdate utc_timestamp",
  "timestamp?": "timestamp convert_tz:_tt",
});

/** SQLite's. Its date functions give text, which is read as such. */
export const SQLITE_FUNCTIONS: ReadonlyMap<string, Signature> = signatures(STANDARD, {
  "+text": "group_concat:_t string_agg:_t",
  "+double": "avg",
  "+double!": "total",
  "+json!": "json_group_array json_group_object",
  "common*": "ifnull",
  "first": "likely unlikely likelihood",
  "double": "round:_i",
  "double?": "julianday sqrt exp ln log log2 log10 pow power mod sin cos tan asin acos atan atan2",
  "number": "ceil ceiling floor trunc",
  "integer": "instr:tt",
  "integer?": "unicode:t sign json_array_length",
  "bigint!": "random changes total_changes last_insert_rowid",
  "bigint?": "unixepoch",
  "boolean": "like:tt glob:tt json_valid",
  "text": "concat_ws:t lower:t upper:t",
  "text!": "typeof hex quote concat char sqlite_version",
  "text?": "date time datetime strftime:t timediff printf:t format:t json_type",
  "binary!": "randomblob:i zeroblob:i",
  "json": "json json_set json_insert json_replace json_patch",
  "json!": "json_object json_array json_quote",
});
