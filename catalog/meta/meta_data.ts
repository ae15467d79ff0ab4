/** The six ready-made lists of meta data. Names in them are in the store's spelling. */

import { GdaError } from "../../utils/errors.ts";
import { didYouMean } from "../../utils/suggest.ts";

/** The row of each kind of meta data. */
export interface MetaData {
  /** The schemas. */
  readonly namespaces: { name: string; owner: string | null; internal: boolean };
  /** The built-in types, user types and domains. */
  readonly types: { name: string; gtype: string; comment: string | null; synonyms: string | null };
  /** The tables that can be named without a schema, or any one that the filter names. */
  readonly tables: {
    name: string;
    schema: string;
    fullName: string;
    owner: string | null;
    comment: string | null;
  };
  /** The views, likewise. */
  readonly views: MetaData["tables"] & { definition: string };
  /** The columns of a table or view. */
  readonly fields: {
    name: string;
    type: string | null;
    gtype: string;
    size: number | null;
    scale: number | null;
    notNull: boolean;
    default: string | null;
    extra: string | null;
  };
  /** The indexes of a table. */
  readonly indexes: {
    table: string;
    schema: string;
    name: string;
    unique: boolean;
    definition: string;
  };
}

/** The filters of each kind of meta data. A table or view may be given as `schema.name`. */
export interface MetaFilters {
  /** One schema. */
  readonly namespaces: { readonly name?: string };
  /** One type. */
  readonly types: { readonly name?: string };
  /** One table. */
  readonly tables: { readonly name?: string };
  /** One view. */
  readonly views: { readonly name?: string };
  /** The table or view, and perhaps one of its columns. */
  readonly fields: { readonly name: string; readonly fieldName?: string };
  /** The table, and perhaps one of its indexes. */
  readonly indexes: { readonly name: string; readonly indexName?: string };
}

interface Listing {
  readonly select: string;
  /** The condition for each filter. */
  readonly filters: Readonly<Record<string, string>>;
  /** The condition when no name is given. With none, a name is needed. */
  readonly otherwise?: string;
  readonly order: string;
}

const TABLE = `table_short_name AS name, table_schema AS schema, table_full_name AS fullName,
  table_owner AS owner, table_comments AS comment`;
const IS_NAMED = ":name IN (table_short_name, table_full_name)";
const VISIBLE = {
  filters: { name: IS_NAMED },
  otherwise: "table_short_name = table_name",
  order: "1",
};

const LISTINGS: Readonly<Record<keyof MetaData, Listing>> = {
  namespaces: {
    select:
      "schema_name AS name, schema_owner AS owner, schema_internal AS internal FROM _schemata",
    filters: { name: "schema_name = :name" },
    otherwise: "TRUE",
    order: "1",
  },
  types: {
    select: "short_type_name AS name, gtype, comments AS comment, synonyms FROM _all_types",
    // A built-in type's name is no identifier, and is kept bare even if it is a keyword.
    filters: {
      name: `(:name IN (short_type_name, full_type_name) OR
        coalesce(udt_name, domain_name) IS NULL AND short_type_name = lower(trim(:name, '"')))`,
    },
    otherwise: "NOT internal",
    order: "1",
  },
  tables: {
    select: `${TABLE} FROM (SELECT * FROM _tables WHERE table_type = 'BASE TABLE')`,
    ...VISIBLE,
  },
  views: {
    select: `${TABLE}, view_definition AS definition FROM _tables NATURAL JOIN _views`,
    ...VISIBLE,
  },
  fields: {
    select: `column_name AS name, data_type AS type, gtype,
      coalesce(character_maximum_length, character_octet_length, numeric_precision,
        datetime_precision) AS size,
      numeric_scale AS scale, NOT is_nullable AS "notNull", column_default AS "default", extra
      FROM _tables NATURAL JOIN _columns`,
    filters: { name: IS_NAMED, fieldName: "column_name = :fieldName" },
    order: "ordinal_position",
  },
  indexes: {
    select: `table_name AS "table", table_schema AS schema, index_name AS name,
      is_unique AS "unique", index_def AS definition FROM _tables NATURAL JOIN _table_indexes`,
    filters: { name: IS_NAMED, indexName: "index_name = :indexName" },
    order: "index_name",
  },
};

/** The query for one kind of meta data, with a parameter for each of the given filters. */
export function listingSql(kind: string, filters: readonly string[]): string {
  const refuse = (reason: string) =>
    new GdaError("invalid_argument", `Cannot list "${kind}": ${reason}`);
  if (!Object.hasOwn(LISTINGS, kind)) {
    const kinds = Object.keys(LISTINGS);
    throw refuse(`expected one of ${kinds.join(", ")}.${didYouMean(String(kind), kinds)}`);
  }
  const listing = LISTINGS[kind as keyof MetaData];
  const known = Object.keys(listing.filters);
  const unknown = filters.find((name) => !known.includes(name));
  if (unknown) throw refuse(`"${unknown}" is not among its filters, ${known.join(" and ")}`);
  const conditions = filters.map((name) => listing.filters[name]);
  if (!filters.includes("name")) {
    if (!listing.otherwise) throw refuse('the filter "name" must say which table');
    conditions.push(listing.otherwise);
  }
  return `SELECT ${listing.select} WHERE ${conditions.join(" AND ")} ORDER BY ${listing.order}`;
}
