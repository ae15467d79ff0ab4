/**
 * DDL as forms: create, change and drop databases, tables, columns, indexes, views and users by
 * setting values at paths that are the same on every engine.
 *
 * @module
 */

export type { OperationPath } from "./paths.ts";
export { ServerOperation } from "./server_operation.ts";
export type * from "./types.ts";
