/**
 * Copies a database's schema and rows to another, on the same engine or a different one.
 *
 * @module
 */

import type { Executor } from "../../providers/types.ts";
import type { CopyOptions, CopyResult } from "./types.ts";

export type * from "./types.ts";

/**
 * Copies a database's schema and rows, read from one snapshot, and verifies each table by its row
 * count and a checksum of its values.
 *
 * It overwrites nothing, and a copy that fails or is killed can be run again. A value that the
 * target cannot hold as it is fails the copy. So does anything that cannot be carried, such as a
 * view in another dialect, unless `skipUnsupported` is set.
 *
 * @example
 * ```ts
 * import { connect, copyDatabase } from "@gda/gda";
 *
 * await using from = await connect("sqlite::memory:");
 * await from.executeScript("CREATE TABLE book (title TEXT); INSERT INTO book VALUES ('Emma')");
 *
 * await using to = await connect("sqlite::memory:");
 * const { tables } = await copyDatabase(from, to);
 * console.log(tables); // [{ name: "book", rows: 1, checksum: "…" }]
 * ```
 */
export async function copyDatabase(
  from: Executor,
  to: Executor,
  options: CopyOptions = {},
): Promise<CopyResult> {
  // Loaded on use, as its many modules would slow the start of every program and command.
  return await (await import("./copy.ts")).copy(from, to, options);
}
