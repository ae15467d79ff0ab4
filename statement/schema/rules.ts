import type { Dialect } from "../dialects/mod.ts";
import type { QualifiedName } from "./model.ts";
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
  /** Whether PRIMARY KEY on a SERIAL column takes the place of its unique key. */
  readonly keyReplacesSerial?: boolean;
  /** Whether a default that is not a literal needs parentheses. */
  readonly wrapsDefaults: boolean;
  /** The word for an index that the optimizer does not use. */
  readonly hiddenIndex?: "invisible" | "ignored";
  /** The name of the schema that the model leaves unnamed, where that is fixed. */
  readonly defaultSchema?: string;
  /** The names that match in any case: all, none, or all but those of tables and schemas. */
  readonly caseless: "all" | "members" | "none";
  /** The bytes of a name that are kept, where a longer one is cut and not refused. */
  readonly nameBytes?: number;
  /** How the engine names a constraint or index: from its columns, by counting, or not at all. */
  readonly impliedNames: "columns" | "counted" | "none";
  /** How a view refers to a table or column: to the thing, by text that renames edit, or by name. */
  readonly viewsBind: "object" | "text" | "name";
  /** Whether two tables can each have a trigger of one name, and two routines share a name. */
  readonly overloads: boolean;
  /** Whether a database is a schema, so that `USE` picks the default one. */
  readonly databasesAreSchemas: boolean;
  /** The start of the names of the engine's own tables, which its dumps can list. */
  readonly internalPrefix?: string;
  /** Whether the server reads a versioned comment: by its version, and whether it has MariaDB's `M`. */
  readonly readsVersion?: (version: number, marked: boolean) => boolean;
}

const GENERIC: SchemaRules = {
  types: GENERIC_TYPES,
  numbering: "identity",
  inlineIndexes: false,
  comments: "statement",
  settings: "parameters",
  columnChecks: "none",
  wrapsDefaults: false,
  caseless: "all",
  impliedNames: "none",
  viewsBind: "object",
  overloads: false,
  databasesAreSchemas: false,
};

const POSTGRES: SchemaRules = {
  ...GENERIC,
  types: POSTGRES_TYPES,
  defaultSchema: "public",
  caseless: "none",
  nameBytes: 63,
  impliedNames: "columns",
  overloads: true,
};

const SQLITE: SchemaRules = {
  ...GENERIC,
  types: SQLITE_TYPES,
  numbering: "rowid",
  comments: "none",
  defaultSchema: "main",
  viewsBind: "text",
  internalPrefix: "sqlite_",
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
  caseless: "members",
  impliedNames: "counted",
  viewsBind: "name",
  overloads: false,
  databasesAreSchemas: true,
  readsVersion: (_, marked) => !marked,
  columnChecks: "none",
  wrapsDefaults: true,
};

const MARIADB: SchemaRules = {
  ...MYSQL,
  keyReplacesSerial: true,
  columnChecks: "one",
  hiddenIndex: "ignored",
  // It passes over what is marked for MySQL 5.7 or later.
  readsVersion: (version, marked) => marked || version < 50700 || version > 99999,
};

const RULES = new Map<string, SchemaRules>([
  ["postgres", POSTGRES],
  ["sqlite", SQLITE],
  ["mysql", MYSQL],
  ["mariadb", MARIADB],
]);

/** The rules of a dialect: its own, its family's, or standard SQL's. */
export function schemaRules(dialect: Dialect): SchemaRules {
  return RULES.get(dialect.name) ?? RULES.get(dialect.family) ?? GENERIC;
}

/** A name in the form that all its spellings share, for a column, index, constraint or routine. */
export function memberKey(name: string, { caseless }: SchemaRules): string {
  if (caseless === "none") return name;
  // SQLite knows the case of ASCII letters only.
  const asciiOnly = caseless === "all" && /[^ -~]/.test(name);
  return asciiOnly ? name.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : name.toLowerCase();
}

/** A map key that all spellings of the name of a table, view, sequence or type share. */
export function relationKey({ schema = "", name }: QualifiedName, rules: SchemaRules): string {
  const key = `${schema}\0${name}`;
  return rules.caseless === "all" ? memberKey(key, rules) : key;
}
