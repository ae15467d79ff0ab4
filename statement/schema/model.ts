/**
 * The schema model: readonly JSON data that introspection produces, a catalog declares and the
 * planner compares.
 *
 * Names are exact, never folded. An absent `schema` is the connection's default schema. A field
 * that would be false or empty is left out, except the lists that are not optional. Fields said to
 * be SQL are text in the model's `dialect`, or standard SQL when it has none.
 *
 * @module
 */

import type { Table, View } from "./tables.ts";
import type { Extension, Namespace, Sequence, SqlObject, UserType } from "./objects.ts";

export type * from "./tables.ts";
export type * from "./objects.ts";

/** The part of a database that a catalog manages. */
export interface Scope {
  /** Manage these schemas only. Otherwise: the default schema and those that the catalog names. */
  readonly schemas?: readonly string[];
  /** Objects to leave alone, as `name` or `schema.name`, where `*` and `?` are wildcards. */
  readonly exclude?: readonly string[];
}

/** Everything that a catalog says about a database. */
export interface SchemaModel {
  /** A label for people. It selects nothing. */
  readonly name?: string;
  /** The dialect of the native types and SQL text. Absent in a portable catalog. */
  readonly dialect?: string;
  /** What is managed. */
  readonly scope?: Scope;
  /** Schemas other than the default one. */
  readonly schemas?: readonly Namespace[];
  /** Extensions. The objects that they own are not in the model. */
  readonly extensions?: readonly Extension[];
  /** Enums, domains and composite types. */
  readonly types?: readonly UserType[];
  /** Sequences, except those of identity columns. */
  readonly sequences?: readonly Sequence[];
  /** Tables. */
  readonly tables: readonly Table[];
  /** Views and materialized views. */
  readonly views: readonly View[];
  /** Routines, triggers and the other objects that are kept as their CREATE statement. */
  readonly objects?: readonly SqlObject[];
}
