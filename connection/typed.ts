import type { CallOptions, ExecuteOptions, ExecuteResult } from "../providers/types.ts";
import type { Database, ExactTable, TableOf, Writable } from "../statement/check/typed.ts";

/** The row helpers, for a database's type as `gda types` writes it or `DatabaseOf` infers it. */
export interface TypedRows<D extends Database> {
  /** Inserts one row. */
  insertRow<const T extends ExactTable<Writable<D>>>(
    table: T,
    values: TableOf<D, T>["insert"],
    options?: ExecuteOptions,
  ): Promise<Omit<ExecuteResult, "lastRow"> & { readonly lastRow?: TableOf<D, T>["row"] }>;
  /** Inserts all of the rows or none. */
  insertMany<const T extends ExactTable<Writable<D>>>(
    table: T,
    rows: Iterable<TableOf<D, T>["insert"]> | AsyncIterable<TableOf<D, T>["insert"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
  /** Sets columns in the rows that have all of the values in `where`. */
  updateRow<const T extends ExactTable<Writable<D>>>(
    table: T,
    values: Partial<TableOf<D, T>["insert"]>,
    where: Partial<TableOf<D, T>["row"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
  /** Deletes the rows that have all of the values in `where`. */
  deleteRow<const T extends ExactTable<Writable<D>>>(
    table: T,
    where: Partial<TableOf<D, T>["row"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
}
