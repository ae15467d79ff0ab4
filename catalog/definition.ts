/** How code declares a catalog: the schema model, with names as keys and shorthand on columns. */

import type { DialectName } from "../statement/dialects/types.ts";
import type * as model from "../statement/schema/model.ts";

/** A column's type: a portable name with an optional size, libgda's name, or a known native one. */
export type CatalogTypeName =
  | Exclude<model.TypeKind, "other">
  | `${"char" | "varchar" | "binary" | "decimal" | "time" | "timestamp" | "timestamptz"}(${string})`
  // Keeps the names above in an editor's completions.
  | (string & Record<never, never>);

/** A type, in a column, domain or attribute. It needs `type`, `native` or both. */
export interface CatalogType {
  /** The portable type. An enum, domain or composite type of the catalog may be named too. */
  readonly type?: CatalogTypeName;
  /** The length of text or binary, the precision of a decimal, or the digits of a second. */
  readonly size?: number;
  /** A decimal's digits after the point. */
  readonly scale?: number;
  /** The engine's own spelling, whole and unchecked. */
  readonly native?: string;
}

/** A default, in a column or domain. */
export interface CatalogDefault {
  /** A value of the column's type. A string is always a value, never SQL. */
  readonly default?: unknown;
  /** An SQL expression, such as `CURRENT_TIMESTAMP`. */
  readonly defaultSql?: string;
}

/** The columns of a key or index: names, or parts that say more. */
export interface CatalogParts {
  /** The columns and expressions, in order. */
  readonly columns: readonly (string | model.KeyPart)[];
}

/** A primary key, unique key or exclusion constraint. */
export interface CatalogKey extends Omit<model.Key, "parts">, CatalogParts {}

/** An index. */
export interface CatalogIndex extends Omit<model.Index, "parts">, CatalogParts {}

/** A foreign key. */
export interface CatalogForeignKey extends Omit<model.ForeignKey, "table" | "references"> {
  /** The table referred to: its key in `tables`, or its exact name. */
  readonly table: string | model.QualifiedName;
  /** The columns referred to. Default: that table's primary key. */
  readonly references?: readonly string[];
  /** What it refers to is known not to exist, as SQLite and MySQL allow. */
  readonly dangling?: boolean;
}

/** A foreign key that is written on its one column. */
export interface CatalogReference
  extends Omit<CatalogForeignKey, "kind" | "columns" | "references"> {
  /** The column referred to. Default: that table's primary key. */
  readonly column?: string;
}

/** A constraint of a table. */
export type CatalogConstraint = CatalogKey | CatalogForeignKey | model.Check;

/** A column. */
export interface CatalogColumn
  extends Omit<model.Column, "name" | "type" | "default">, CatalogType, CatalogDefault {
  /** The exact name, where it is not the key. */
  readonly name?: string;
  /** Part of the primary key, and so NOT NULL unless `notNull` is false. */
  readonly primaryKey?: boolean;
  /** Has a unique key of its own. */
  readonly unique?: boolean;
  /** An SQL condition that each row must meet. */
  readonly check?: string;
  /** Refers to a table, given by its key in `tables` or with more to say. */
  readonly references?: string | CatalogReference;
}

/** A table. */
export interface CatalogTable
  extends Omit<model.Table, "name" | "columns" | "constraints" | "indexes"> {
  /** The exact name, where it is not the key. */
  readonly name?: string;
  /** The columns by name, in order. */
  readonly columns?: Readonly<Record<string, CatalogColumn>>;
  /** Keys and checks, beside those written on columns. */
  readonly constraints?: readonly CatalogConstraint[];
  /** Indexes. */
  readonly indexes?: readonly CatalogIndex[];
}

/** A view or materialized view. */
export interface CatalogView extends Omit<model.View, "name" | "indexes"> {
  /** The exact name, where it is not the key. */
  readonly name?: string;
  /** A materialized view's indexes. */
  readonly indexes?: readonly CatalogIndex[];
}

/** An enum type. */
export interface CatalogEnum extends Omit<model.EnumType, "labels"> {
  /** The labels, in order. */
  readonly labels: readonly (string | model.EnumLabel)[];
}

/** A domain. */
export interface CatalogDomain
  extends Omit<model.Domain, "type" | "default" | "checks">, CatalogType, CatalogDefault {
  /** Conditions on `VALUE`. */
  readonly checks?: readonly model.Check[];
}

/** A composite type. */
export interface CatalogComposite extends Omit<model.CompositeType, "attributes"> {
  /** The attributes, in order. */
  readonly attributes: readonly (Omit<model.Attribute, "type"> & CatalogType)[];
}

/** A whole catalog. */
export interface CatalogDefinition
  extends Omit<model.SchemaModel, "dialect" | "types" | "tables" | "views"> {
  /** The dialect of its native types and SQL. Left out in a portable catalog. */
  readonly dialect?: DialectName | (string & Record<never, never>);
  /** Enums, domains and composite types. */
  readonly types?: readonly (CatalogEnum | CatalogDomain | CatalogComposite)[];
  /** Tables by name. */
  readonly tables?: Readonly<Record<string, CatalogTable>>;
  /** Views by name. */
  readonly views?: Readonly<Record<string, CatalogView>>;
}
