import type { Dialect } from "../dialects/mod.ts";
import {
  GENERIC_TYPES,
  MYSQL_TYPES,
  POSTGRES_TYPES,
  SQLITE_TYPES,
  type TypeNames,
} from "./type_names.ts";

/** How an engine's DDL maps to the schema model. */
export interface SchemaRules {
  /** Its names for types. */
  readonly types: TypeNames;
  /** How a column numbers new rows: as an identity, by an attribute, or as the row's own id. */
  readonly numbering: "identity" | "attribute" | "rowid";
  /** Whether indexes belong to their table, are declared inside it, and share names with its keys. */
  readonly inlineIndexes: boolean;
  /** Whether comments are part of a definition, statements of their own, or not kept. */
  readonly comments: "inline" | "statement" | "none";
  /** Whether a table's settings are `WITH (...)` parameters or trailing options. */
  readonly settings: "parameters" | "options";
  /** The checks that stay on the column they are written on. MariaDB keeps one, named as it is. */
  readonly columnChecks: "all" | "one" | "none";
  /** Whether a default that is not a literal needs parentheses. */
  readonly wrapsDefaults: boolean;
  /** The word for an index that the optimizer does not use. */
  readonly hiddenIndex?: "invisible" | "ignored";
}

const GENERIC: SchemaRules = {
  types: GENERIC_TYPES,
  numbering: "identity",
  inlineIndexes: false,
  comments: "statement",
  settings: "parameters",
  columnChecks: "none",
  wrapsDefaults: false,
};

const POSTGRES: SchemaRules = { ...GENERIC, types: POSTGRES_TYPES };

const SQLITE: SchemaRules = {
  ...GENERIC,
  types: SQLITE_TYPES,
  numbering: "rowid",
  comments: "none",
  columnChecks: "all",
  wrapsDefaults: true,
};

const MYSQL: SchemaRules = {
  types: MYSQL_TYPES,
  numbering: "attribute",
  inlineIndexes: true,
  comments: "inline",
  settings: "options",
  hiddenIndex: "invisible",
  columnChecks: "none",
  wrapsDefaults: true,
};

const RULES = new Map<string, SchemaRules>([
  ["postgres", POSTGRES],
  ["sqlite", SQLITE],
  ["mysql", MYSQL],
  ["mariadb", { ...MYSQL, columnChecks: "one", hiddenIndex: "ignored" }],
]);

/** The rules of a dialect: its own, its family's, or standard SQL's. */
export function schemaRules(dialect: Dialect): SchemaRules {
  return RULES.get(dialect.name) ?? RULES.get(dialect.family) ?? GENERIC;
}
