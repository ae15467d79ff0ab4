import type { CallOptions, ExecuteOptions, ExecuteResult } from "../providers/types.ts";
import type * as Typed from "../statement/check/typed.ts";

/** The row helpers, for a database's type as `gda types` writes it or `DatabaseOf` infers it. */
export interface TypedRows<D extends Typed.Database> {
  /** Inserts one row. */
  insertRow<const T extends Typed.ExactTable<Typed.Writable<D>>>(
    table: T,
    values: Typed.TableOf<D, T>["insert"],
    options?: ExecuteOptions,
  ): Promise<Omit<ExecuteResult, "lastRow"> & { readonly lastRow?: Typed.TableOf<D, T>["row"] }>;
  /** Inserts all of the rows or none. */
  insertMany<const T extends Typed.ExactTable<Typed.Writable<D>>>(
    table: T,
    rows: Iterable<Typed.TableOf<D, T>["insert"]> | AsyncIterable<Typed.TableOf<D, T>["insert"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
  /** Sets columns in the rows that have all of the values in `where`. */
  updateRow<const T extends Typed.ExactTable<Typed.Writable<D>>>(
    table: T,
    values: Partial<Typed.TableOf<D, T>["insert"]>,
    where: Partial<Typed.TableOf<D, T>["row"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
  /** Deletes the rows that have all of the values in `where`. */
  deleteRow<const T extends Typed.ExactTable<Typed.Writable<D>>>(
    table: T,
    where: Partial<Typed.TableOf<D, T>["row"]>,
    options?: CallOptions,
  ): Promise<ExecuteResult>;
}
