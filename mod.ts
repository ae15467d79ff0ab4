/**
 * Queries, schema catalogs, migrations and data models for SQLite, PostgreSQL and MySQL. Each piece
 * is also an export of its own, such as `@gda/gda/connect`.
 *
 * @module
 */

export * from "./catalog/mod.ts";
export * from "./connect.ts";
export * from "./data_model/mod.ts";
export * from "./server_op/mod.ts";
export * from "./statement/mod.ts";
export * from "./utils/mod.ts";
