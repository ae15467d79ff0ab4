/** The tables of libgda's information schema, version 5. */

/** The version of libgda's schema that the tables follow. */
export const META_VERSION = 5;

/** One table of the store. */
export interface MetaTableSpec {
  readonly name: string;
  /** The columns, in order, with their SQL types. */
  readonly columns: ReadonlyMap<string, string>;
  /** The columns that hold SQL identifiers. */
  readonly identifiers: ReadonlySet<string>;
  /** The columns that tell one row from another. */
  readonly key: readonly string[];
  /** The table whose rows own these rows, and the columns here that hold its key. */
  readonly owner?: { readonly table: string; readonly columns: readonly string[] };
}

const TYPES: Readonly<Record<string, string>> = { "#": "INTEGER", "?": "BOOLEAN" };

/** `x_*` stands for `x_catalog x_schema x_name`. */
function words(list: string): string[] {
  return list.trim().split(/\s+/).flatMap((word) =>
    word.endsWith("*")
      ? ["catalog", "schema", "name"].map((end) => `${word.slice(0, -1)}${end}^`)
      : word
  );
}

function bare(word: string): string {
  return word.replace(/[#?^]$/, "");
}

/** In `columns`, a last `#` marks an integer, `?` a boolean and `^` an identifier. */
function table(name: string, columns: string, key: string, owner?: string): MetaTableSpec {
  const all = words(columns);
  const [ownerTable, ...ownerColumns] = owner ? words(owner) : [];
  return {
    name,
    columns: new Map(all.map((word) => [bare(word), TYPES[word.at(-1)!] ?? "TEXT"])),
    identifiers: new Set(all.filter((word) => word.endsWith("^")).map(bare)),
    key: words(key).map(bare),
    owner: owner ? { table: ownerTable, columns: ownerColumns.map(bare) } : undefined,
  };
}

const inSchema = (prefix: string) => `_schemata ${prefix}_catalog ${prefix}_schema`;
const LENGTHS = "character_maximum_length# character_octet_length#";
const SIZES = `${LENGTHS} numeric_precision# numeric_scale# datetime_precision#`;
const DEFERRAL = "is_deferrable? initially_deferred?";
const ROUTINE = "specific_catalog^ specific_schema^ specific_name";
const EVENT = "event_object_catalog^ event_object_schema^ event_object_table^";
const CONSTRAINT = "table_* constraint_name^";

/** The tables that are projected from a database, each after its owner. */
export const PROJECTED: readonly MetaTableSpec[] = [
  table("_information_schema_catalog_name", "catalog_name^", "catalog_name"),
  table(
    "_schemata",
    "catalog_name^ schema_name^ schema_owner schema_internal? schema_default?",
    "catalog_name schema_name",
    "_information_schema_catalog_name catalog_name",
  ),
  table(
    "_builtin_data_types",
    "short_type_name full_type_name gtype comments synonyms internal?",
    "full_type_name",
  ),
  table(
    "_udt",
    "udt_* udt_gtype udt_comments udt_short_name^ udt_full_name^ udt_internal? udt_owner",
    "udt_*",
    inSchema("udt"),
  ),
  table(
    "_udt_columns",
    `udt_* udt_column^ ordinal_position# data_type array_spec ${SIZES} character_set_* collation_*`,
    "udt_* udt_column",
    "_udt udt_*",
  ),
  table("_enums", "udt_* label ordinal_position#", "udt_* label", "_udt udt_*"),
  table(
    "_element_types",
    "specific_name object_* object_type data_type array_spec min_cardinality# max_cardinality#",
    "specific_name",
  ),
  table(
    "_domains",
    `domain_* data_type array_spec domain_gtype ${LENGTHS} collation_* character_set_*
    numeric_precision# numeric_scale# domain_default domain_comments domain_short_name^
    domain_full_name^ domain_internal? domain_owner`,
    "domain_*",
    inSchema("domain"),
  ),
  table(
    "_tables",
    "table_* table_type is_insertable_into? table_comments table_short_name^ table_full_name^ table_owner",
    "table_*",
    inSchema("table"),
  ),
  table(
    "_views",
    "table_* view_definition check_option is_updatable?",
    "table_*",
    "_tables table_*",
  ),
  table(
    "_collations",
    "collation_* collation_comments collation_short_name^ collation_full_name^",
    "collation_*",
    inSchema("collation"),
  ),
  table(
    "_character_sets",
    `character_set_* default_collate_* character_set_comments character_set_short_name^
    character_set_full_name^`,
    "character_set_*",
    inSchema("character_set"),
  ),
  table(
    "_routines",
    `${ROUTINE} routine_* routine_type return_type returns_set? nb_args# routine_body
    routine_definition external_name external_language parameter_style is_deterministic?
    sql_data_access is_null_call? routine_comments routine_short_name^ routine_full_name^
    routine_owner`,
    ROUTINE,
    inSchema("specific"),
  ),
  table(
    "_triggers",
    `trigger_* event_manipulation ${EVENT} action_statement action_orientation condition_timing
    trigger_comments trigger_short_name^ trigger_full_name^`,
    `trigger_* event_manipulation ${EVENT}`,
    `_tables ${EVENT}`,
  ),
  table(
    "_columns",
    `table_* column_name^ ordinal_position# column_default is_nullable? data_type array_spec gtype
    ${SIZES} character_set_* collation_* extra is_updatable? column_comments`,
    "table_* column_name",
    "_tables table_*",
  ),
  table(
    "_table_constraints",
    `constraint_* table_* constraint_type check_clause ${DEFERRAL}`,
    CONSTRAINT,
    "_tables table_*",
  ),
  table(
    "_referential_constraints",
    `${CONSTRAINT} ref_table_* ref_constraint_name^ match_option update_rule delete_rule`,
    CONSTRAINT,
    `_table_constraints ${CONSTRAINT}`,
  ),
  table(
    "_key_column_usage",
    `${CONSTRAINT} column_name^ ordinal_position#`,
    `${CONSTRAINT} column_name ordinal_position`,
    `_table_constraints ${CONSTRAINT}`,
  ),
  // Ours. A key may refer to columns in another order than its target's, or to a mere index.
  table(
    "_referenced_column_usage",
    `${CONSTRAINT} ref_column_name^ ordinal_position#`,
    `${CONSTRAINT} ordinal_position`,
    `_referential_constraints ${CONSTRAINT}`,
  ),
  table(
    "_check_column_usage",
    `${CONSTRAINT} column_name^`,
    `${CONSTRAINT} column_name`,
    `_table_constraints ${CONSTRAINT}`,
  ),
  table(
    "_view_column_usage",
    "view_* table_* column_name^",
    "view_* table_* column_name",
    "_views view_*",
  ),
  // Ours. A view can read a table and name none of its columns.
  table("_view_table_usage", "view_* table_*", "view_* table_*", "_views view_*"),
  table(
    "_domain_constraints",
    `constraint_* domain_* check_clause ${DEFERRAL}`,
    "domain_* constraint_name",
    "_domains domain_*",
  ),
  table(
    "_parameters",
    `${ROUTINE} ordinal_position# parameter_mode parameter_name^ data_type array_spec`,
    `${ROUTINE} ordinal_position`,
    `_routines ${ROUTINE}`,
  ),
  table(
    "_routine_columns",
    `${ROUTINE} column_name^ ordinal_position# data_type array_spec`,
    `${ROUTINE} ordinal_position`,
    `_routines ${ROUTINE}`,
  ),
  table(
    "_table_indexes",
    "index_* table_* is_unique? index_def index_type extra index_owner index_comments",
    "table_* index_name",
    "_tables table_*",
  ),
  table(
    "_index_column_usage",
    "index_* table_* column_name^ column_expr ordinal_position#",
    "table_* index_name ordinal_position",
    "_table_indexes table_* index_name",
  ),
];

/** The tables that hold what users say, which no update touches. */
const KEPT: readonly MetaTableSpec[] = [
  table("_attributes", "att_name att_value", "att_name"),
  table(
    "__declared_fk",
    "constraint_name table_* column_name^ ref_table_* ref_column_name^ ts descr",
    "constraint_name table_* column_name ref_table_* ref_column_name",
  ),
];

const VIEWS = `
CREATE VIEW _all_types (
  short_type_name, gtype, full_type_name, comments, internal, synonyms,
  domain_catalog, domain_schema, domain_name, udt_catalog, udt_schema, udt_name
) AS
  SELECT short_type_name, gtype, full_type_name, comments, internal, synonyms,
    NULL, NULL, NULL, NULL, NULL, NULL
  FROM _builtin_data_types
  UNION ALL
  SELECT udt_short_name, udt_gtype, udt_full_name, udt_comments, udt_internal, NULL,
    NULL, NULL, NULL, udt_catalog, udt_schema, udt_name
  FROM _udt
  UNION ALL
  SELECT domain_short_name, domain_gtype, domain_full_name, domain_comments, domain_internal, NULL,
    domain_catalog, domain_schema, domain_name, NULL, NULL, NULL
  FROM _domains;

CREATE VIEW _detailed_fk (
  fk_table_catalog, fk_table_schema, fk_table_name, fk_column,
  ref_table_catalog, ref_table_schema, ref_table_name, ref_column,
  fk_constraint_name, ordinal_position
) AS
  SELECT table_catalog, table_schema, table_name, column_name,
    ref_table_catalog, ref_table_schema, ref_table_name, ref_column_name,
    constraint_name, ordinal_position
  FROM _referential_constraints
  NATURAL JOIN _key_column_usage
  NATURAL LEFT JOIN _referenced_column_usage;
`;

/** The names of everything in a new store. */
export const BUILT_IN: readonly string[] = [...KEPT, ...PROJECTED].map(({ name }) => name)
  .concat("_all_types", "_detailed_fk");

/** The script that makes a new store. It declares no foreign keys: updates keep it consistent. */
export function creationScript(): string {
  return [...KEPT, ...PROJECTED].map(({ name, columns, key }) => {
    const list = [...columns].map(([column, type]) =>
      `${column} ${column === "ts" ? "TIMESTAMP" : type}`
    );
    return `CREATE TABLE ${name} (${list.join(", ")}, PRIMARY KEY (${key.join(", ")}));\n`;
  }).join("") + VIEWS;
}
