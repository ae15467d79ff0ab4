/**
 * Rows as objects to work with: models in memory, results that write through, buffered edits, and
 * import and export.
 *
 * @module
 */

export type { ColumnRef, DataColumn } from "./column.ts";
export { exportQuery } from "./export/export_query.ts";
export type { ExportQueryOptions, ExportResult } from "./export/export_query.ts";
export type { CsvOptions, ExportFormat, ExportOptions, TableOptions } from "./export/format.ts";
export { RowWriter } from "./export/row_writer.ts";
