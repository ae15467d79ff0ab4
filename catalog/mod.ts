/**
 * Catalogs: a schema declared in XML, JSON, SQL or TypeScript, and the plans that make a database
 * match one.
 *
 * @module
 */

export { DbCatalog, defineCatalog } from "./db_catalog.ts";
export type { PlanFromOptions, WriteCatalogOptions } from "./db_catalog.ts";
export type * from "./definition.ts";
export type { CatalogFormat } from "./files.ts";
export { Plan } from "./plan/mod.ts";
export type { MigrateOptions, SavedPlan } from "./plan/mod.ts";
export type * from "./plan/types.ts";
export type * from "./row_types.ts";
export type { ReadCatalogOptions } from "./sources.ts";
