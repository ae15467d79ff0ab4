/** The types of a table's rows, inferred from its definition. Nothing here exists at run time. */

import type { DbCatalog } from "./db_catalog.ts";
import type { CatalogDefinition } from "./definition.ts";

/**
 * What each type is read as, by its lower-case name.
 *
 * @internal
 */
export interface ReadTypes extends
  Record<"boolean" | "bool" | "gboolean", boolean>,
  Record<
    | "smallint"
    | "integer"
    | `${"" | "tiny" | "medium" | "g" | "u" | "gu"}int`
    | `${"" | "g" | "gda"}${"short" | "ushort"}`
    | `${"int" | "serial"}${2 | 4}`
    | `${"" | "small"}serial`
    | `${"g" | "u" | "gu"}char`
    | "real"
    | `${"" | "g"}${"float" | "double"}`
    | `float${4 | 8}`
    | "double precision",
    number
  >,
  Record<
    `big${"int" | "serial"}` | `${"int" | "serial"}8` | `${"" | "g"}int64` | "glong",
    number | bigint
  >,
  Record<
    | "decimal"
    | `${"" | "gda"}numeric`
    | `${"" | "g"}uint64`
    | "gulong"
    | `${"" | "n"}${"char" | "varchar"}`
    | `character${"" | " varying"}`
    | `${"" | "tiny" | "medium" | "long" | "ci" | "gda"}text`
    | "string"
    | "gchararray"
    | "uuid"
    | "enum"
    | "interval"
    | "inet"
    | "cidr",
    string
  >,
  Record<
    `${"" | "var" | "gda"}binary` | `${"" | "tiny" | "medium" | "long" | "gda"}blob` | "bytea",
    Uint8Array
  >,
  Record<`${"" | "g"}date`, Temporal.PlainDate>,
  Record<`${"" | "gda"}time` | "time without time zone", Temporal.PlainTime>,
  Record<
    `${"" | "gda"}timestamp` | `${"" | "g"}datetime` | "timestamp without time zone",
    Temporal.PlainDateTime
  >,
  Record<"timestamptz" | "timestamp with time zone", Temporal.Instant> {}

/**
 * What a type of this name is read as in the catalog `D`: `unknown` for JSON or an unknown name.
 *
 * @internal
 */
export type NamedValue<Name, D> = Name extends `${infer Element}[]`
  ? (NamedValue<Element, D> | null)[]
  : Name extends `${infer Head}(${string})${infer Tail}` ? NamedValue<`${Head}${Tail}`, D>
  : Lowercase<Name & string> extends keyof ReadTypes ? ReadTypes[Lowercase<Name & string>]
  : D extends { readonly types: readonly (infer Type)[] }
    ? [Extract<Type, { readonly name: Name }>] extends [infer Own] ? [Own] extends [never] ? unknown
      : Own extends { readonly labels: readonly (infer Label)[] }
        ? Label extends { readonly name: infer Text } ? Text : Label
      : Own extends { readonly kind: "domain" } ? ColumnValue<Own, D>
      : string
    : never
  : unknown;

/**
 * What a column of the catalog `D` is read as, NULL aside.
 *
 * @internal
 */
export type ColumnValue<Column, D> = Column extends { readonly type: infer Name extends string }
  ? Name extends "other" ? ColumnValue<Omit<Column, "type">, D> : NamedValue<Name, D>
  : Column extends { readonly native: infer Name } ? NamedValue<Name, D>
  : unknown;

/**
 * The column definitions of a table of the catalog `D`, with those of its parents, by exact name.
 *
 * @internal
 */
export type ColumnsOf<Table, D extends CatalogDefinition> =
  & (Table extends { readonly columns: infer Columns } ? {
      [K in keyof Columns as Columns[K] extends { readonly name: infer N extends string } ? N : K]:
        Columns[K];
    }
    : unknown)
  & (Table extends
    | { readonly partitionOf: { readonly name: infer Parent } }
    | { readonly inherits: readonly [{ readonly name: infer Parent }, ...unknown[]] }
    ? Parent extends keyof D["tables"] ? ColumnsOf<D["tables"][Parent], D> : unknown
    : unknown);

/**
 * `null` if the column can hold it, and otherwise `never`.
 *
 * @internal
 */
export type NullOf<Column> = Column extends { readonly notNull: false } ? null
  : Column extends
    | { readonly notNull: true }
    | { readonly primaryKey: true }
    | { readonly identity: object }
    | { readonly type: `${"" | "small" | "big"}serial` } ? never
  : null;

/**
 * What an INSERT may do with a column: it must, may or cannot give a value.
 *
 * @internal
 */
export type InsertRule<Column> = Column extends
  { readonly generated: string } | { readonly identity: { readonly always: true } } ? "never"
  : Column extends
    | { readonly default: unknown }
    | { readonly defaultSql: string }
    | { readonly autoIncrement: true }
    | { readonly identity: object }
    | { readonly type: `${"" | "small" | "big"}serial` } ? "optional"
  : null extends NullOf<Column> ? "optional"
  : "required";

/**
 * What can be bound where `T` is read.
 *
 * @internal
 */
export type Bindable<T> = T extends Temporal.PlainDate | Temporal.PlainDateTime | Temporal.Instant
  ? T | Date
  : T;

/**
 * The definition that a catalog's type carries.
 *
 * @internal
 */
export type DefinitionOf<C> = C extends DbCatalog<infer D> ? D : never;

/** The keys of a catalog's tables. */
export type TableKey<C> = keyof NonNullable<DefinitionOf<C>["tables"]> & string;

/**
 * The column definitions of a catalog's table, by exact name.
 *
 * @internal
 */
export type TableColumns<C, Key extends TableKey<C>> = ColumnsOf<
  NonNullable<DefinitionOf<C>["tables"]>[Key],
  DefinitionOf<C>
>;

/**
 * A row of a table, as `SELECT *` reads it with the default options.
 *
 * @example
 * ```ts
 * import { defineCatalog, type SelectRow } from "@gda/gda/catalog";
 *
 * const shop = defineCatalog({
 *   tables: { book: { columns: { id: { type: "integer", primaryKey: true }, title: { type: "text" } } } },
 * });
 * const book: SelectRow<typeof shop, "book"> = { id: 1, title: null };
 * ```
 */
export type SelectRow<C, Key extends TableKey<C>> = TableColumns<C, Key> extends infer Columns ? {
    -readonly [K in keyof Columns]: ColumnValue<Columns[K], DefinitionOf<C>> | NullOf<Columns[K]>;
  }
  : never;

/** A row to insert. A column that has a default or allows NULL is optional; a generated one is not there. */
export type InsertRow<C, Key extends TableKey<C>> = TableColumns<C, Key> extends infer Columns ? (
    & { [K in keyof Columns as InsertRule<Columns[K]> extends "required" ? K : never]: Columns[K] }
    & { [K in keyof Columns as InsertRule<Columns[K]> extends "optional" ? K : never]?: Columns[K] }
  ) extends infer Given ? {
      -readonly [K in keyof Given]:
        | Bindable<ColumnValue<NonNullable<Given[K]>, DefinitionOf<C>>>
        | NullOf<NonNullable<Given[K]>>;
    }
  : never
  : never;

/** A catalog's tables by `name` or `schema.name`, as the typed builder and row helpers take them. */
export type DatabaseOf<C> = {
  [Key in TableKey<C> as LabelOf<NonNullable<DefinitionOf<C>["tables"]>[Key], Key>]: {
    row: SelectRow<C, Key>;
    insert: InsertRow<C, Key>;
  };
};

/**
 * A table's name, after its schema if it has one.
 *
 * @internal
 */
export type LabelOf<Table, Key extends string> = `${Table extends
  { readonly schema: infer Schema extends string } ? `${Schema}.`
  : ""}${Table extends { readonly name: infer Name extends string } ? Name : Key}`;
