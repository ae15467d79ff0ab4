/** How each engine names and types what a statement computes. */

import type { TypeKind } from "../../utils/type_names.ts";
import type { Dialect } from "../dialects/mod.ts";
import * as tables from "./function_tables.ts";

/** One engine's rules. */
export interface Typing {
  /** Whether values have the types of their expressions, the engine converts freely, or has none. */
  readonly discipline: "strict" | "converting" | "stored";
  /** How it names a result column: from the expression's tree, or by its text. */
  readonly names: "tree" | "written" | "declared";
  /** The clauses, beside ORDER BY and GROUP BY, in whose expressions a result's alias is a name. */
  readonly aliasesIn: readonly ("where" | "having")[];
  /** The columns that every table has and no `*` shows. */
  readonly systemColumns: Readonly<Record<string, TypeKind>>;
  /** The engine's own relations, as `schema.name` in lower case, where the schema may be empty. */
  readonly systemTables: RegExp;
  /** Its functions. */
  readonly functions: ReadonlyMap<string, tables.Signature>;
  /** The types of its casts, where those are not the types of its columns. */
  readonly casts?: Readonly<Record<string, TypeKind>>;
  /** The types, by their full spelling, that are not read as their portable kind. */
  readonly readAs?: readonly (readonly [RegExp, TypeKind | "unknown"])[];
}

const GENERIC: Typing = {
  discipline: "strict",
  names: "tree",
  aliasesIn: ["where", "having"],
  systemColumns: {},
  systemTables: /^information_schema\./,
  functions: tables.STANDARD_FUNCTIONS,
};

const TYPINGS = new Map<string, Typing>([
  ["postgres", {
    ...GENERIC,
    aliasesIn: [],
    systemColumns: Object.fromEntries(
      ["ctid", "xmin", "xmax", "cmin", "cmax", "tableoid"].map((name) => [name, "other"]),
    ),
    systemTables: /^(information_schema|pg_catalog|pg_temp)\.|^\.pg_/,
    functions: tables.POSTGRES_FUNCTIONS,
    readAs: [[/^(pg_catalog\.)?oid$/i, "integer"]],
  }],
  ["sqlite", {
    discipline: "stored",
    names: "declared",
    aliasesIn: ["where", "having"],
    systemColumns: { rowid: "bigint", _rowid_: "bigint", oid: "bigint" },
    systemTables: /^temp\.|\.(sqlite_|pragma_|dbstat$)/,
    functions: tables.SQLITE_FUNCTIONS,
  }],
  ["mysql", {
    discipline: "converting",
    names: "written",
    aliasesIn: ["having"],
    systemColumns: {},
    systemTables: /^(information_schema|performance_schema|mysql|sys)\.|^\.dual$/,
    functions: tables.MYSQL_FUNCTIONS,
    casts: {
      "signed": "bigint",
      "signed integer": "bigint",
      "signed int": "bigint",
      "unsigned": "bigint",
      "unsigned integer": "bigint",
      "unsigned int": "bigint",
      "int": "bigint",
      "integer": "bigint",
      "char": "text",
    },
    readAs: [
      [/^(bit|vector|geom\w+|(multi)?(point|linestring|polygon))\b/i, "binary"],
      // MariaDB keeps the width that marks a boolean, and MySQL drops it.
      [/^tinyint\s*\(1\)\s*unsigned/i, "unknown"],
    ],
  }],
]);

/** The rules of a dialect's family, or standard SQL's. */
export function typingOf(dialect: Dialect): Typing {
  return TYPINGS.get(dialect.family) ?? GENERIC;
}
