import type { Executor, TableName } from "../../providers/types.ts";
import { columnsOf, primaryKeyOf } from "../../statement/schema/names.ts";
import { nativeTypeOf } from "../../statement/schema/types.ts";
import { sql } from "../../statement/template.ts";
import { GdaError } from "../../utils/errors.ts";
import { didYouMean } from "../../utils/suggest.ts";
import { isInteger } from "../../utils/values.ts";
import type { DataColumn } from "../column.ts";
import { lookUpTable, tableNames, tableSql, withDeclaration } from "../table_info.ts";
import { toParameter } from "./cells.ts";
import { type OpenFile, openFile, RowReader } from "./file_rows.ts";
import { inferColumns } from "./infer.ts";
import type { ImportSource, ReadFileOptions, SourceRow } from "./source.ts";

/** Options of {@link importFile}. */
export interface ImportOptions extends ReadFileOptions {
  /** Leaves out the file's columns that the table lacks. Default: they are refused. */
  readonly ignoreUnknown?: boolean;
  /** Creates the table if it does not exist, with the types that the file states or shows. */
  readonly create?: boolean;
}

/** What an import did. */
export interface ImportResult {
  /** The number of rows inserted. */
  readonly rows: number;
  /** The file's columns that were left out: generated ones, and with `ignoreUnknown` unknown ones. */
  readonly ignoredColumns: readonly string[];
  /** How many lines of text stood above the header. */
  readonly skippedLines: number;
}

const BATCH_ROWS = 5000;
const BATCH_LENGTH = 8 * 2 ** 20;

interface Target {
  readonly name: TableName;
  readonly columns: readonly DataColumn[];
  /** Its rows may refer to later ones, so they must go in as one statement. */
  readonly refersToItself: boolean;
  /** Its only key column, which an engine may number without the schema saying so. */
  readonly soleKey?: string;
}

interface Row {
  readonly line: number;
  readonly values: readonly unknown[];
}

async function findTarget(db: Executor, given: TableName): Promise<Target | undefined> {
  const { table } = await lookUpTable(db, given);
  const name = table ? { ...typeof given === "string" ? {} : given, name: table.name } : given;
  const declared = table?.columns.map((column) => column.name) ?? [];
  const key = columnsOf(table && primaryKeyOf(table));
  // `*` leaves out MySQL's invisible columns, and the model leaves out inherited ones.
  const invisible = table?.columns.filter((c) => c.invisible).map((c) => sql.identifier(c.name));
  const list = sql.list([sql`*`, ...invisible ?? []]);
  try {
    // In a transaction of its own, since on PostgreSQL a failure would spoil the caller's.
    const { columns } = await db.transaction((tx) =>
      tx.query(sql`SELECT ${list} FROM ${tableSql(name)} WHERE 1 = 0`)
    );
    return {
      name,
      columns: columns.map((c) => withDeclaration(c, table?.columns[declared.indexOf(c.name)])),
      soleKey: key.length === 1 ? key[0] : undefined,
      refersToItself: !!table?.constraints.some((c) =>
        c.kind === "foreign" && c.table.name === table.name && c.table.schema === table.schema
      ),
    };
  } catch (cause) {
    if (cause instanceof GdaError && cause.code === "undefined_table") return undefined;
    throw cause;
  }
}

async function noSuchTable(db: Executor, table: TableName): Promise<GdaError> {
  const name = typeof table === "string" ? table : table.name;
  const hint = didYouMean(name, await tableNames(db));
  return new GdaError(
    "undefined_table",
    `Cannot import into "${name}": there is no such table.${hint} ` +
      "To make it from the file, use --create (the `create` option)",
  );
}

function toRow(target: Target, reader: RowReader, row: SourceRow): Row {
  const values = reader.read(row).map((value, index) => {
    const column = reader.columns[index];
    const { notNull, autoIncrement, generated } = column;
    if (value !== null && value !== undefined) return toParameter(value);
    // CSV has no way to leave a cell out, so an empty one asks for the default if NULL cannot be.
    const isAbsent = value === undefined || notNull && reader.file.format === "csv";
    if (autoIncrement || generated || isAbsent && column.default !== undefined) return undefined;
    const mayBeNumbered = column.name === target.soleKey && isInteger(column.kind);
    if (notNull && value === null && !mayBeNumbered) {
      throw reader.fault(row, index, "the column needs a value");
    }
    return value;
  });
  return { line: row.line, values };
}

/** Inserts rows in their order. Each run of rows that give the same columns is one call. */
async function insert(db: Executor, target: Target, rows: readonly Row[]): Promise<void> {
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    const { values } = rows[start];
    const isAlike = (row: Row) =>
      row.values.every((value, at) => (value === undefined) === (values[at] === undefined));
    while (end < rows.length && isAlike(rows[end])) end++;
    const columns = target.columns.filter((_, at) => values[at] !== undefined).map((c) => c.name);
    if (columns.length === 0) throw new GdaError("invalid_value", "the row gives no value");
    const run = rows.slice(start, end).map((row) => row.values.filter((v) => v !== undefined));
    await db.insertMany(target.name, run, { columns });
  }
}

const NOT_A_ROWS_FAULT = /^(connection_|cancelled|timeout|lock_|deadlock|serial|read_only|permis)/;

/** Inserts a batch. If the database refuses it, halves it until the row at fault is found. */
async function insertBatch(
  tx: Executor,
  target: Target,
  rows: readonly Row[],
  file: string,
): Promise<void> {
  const attempt = (some: readonly Row[]) =>
    tx.transaction((inner) => insert(inner, target, some)).then(() => undefined, (error) => {
      if (error instanceof GdaError && !NOT_A_ROWS_FAULT.test(error.code)) return error;
      throw error;
    });
  const error = await attempt(rows);
  if (!error) return;
  let suspects = rows;
  while (suspects.length > 1) {
    const half = suspects.slice(0, suspects.length >> 1);
    suspects = await attempt(half) ? half : suspects.slice(half.length);
  }
  const own = await attempt(suspects);
  // A row that refers to a later one fails alone, though it was not what failed the batch.
  if (own?.code !== error.code) throw error;
  const { line } = suspects[0];
  const position = { file, line, column: 1 };
  const reason = own.message.replace(/^Cannot insert rows? [\d to]+: /, "");
  throw new GdaError(own.code, `${file}, line ${line}: ${reason}`, {
    position,
    cause: own.cause,
  });
}

async function load(
  db: Executor,
  target: Target,
  file: OpenFile,
  options: ImportOptions,
): Promise<ImportResult> {
  const reader = new RowReader(file, target.columns, options);
  let count = 0;
  await db.transaction(async (tx) => {
    let held: Row[] = [];
    let flushedAt = 0;
    const flush = async () => {
      if (held.length > 0) await insertBatch(tx, target, held, file.name);
      count += held.length;
      held = [];
      flushedAt = file.length();
    };
    for await (const batch of file.batches) {
      for (const row of batch) held.push(toRow(target, reader, row));
      const isFull = held.length >= BATCH_ROWS || file.length() - flushedAt > BATCH_LENGTH;
      if (isFull && !target.refersToItself) await flush();
    }
    await flush();
    const keys = target.columns.filter((c, at) => c.autoIncrement && reader.fills(at));
    await db.provider.advanceKeys?.(tx, target.name, keys.map(({ name }) => name));
  }, { signal: options.signal });
  return { rows: count, ignoredColumns: reader.ignored, skippedLines: file.skippedLines ?? 0 };
}

async function createAndLoad(
  db: Executor,
  table: TableName,
  file: OpenFile,
  options: ImportOptions,
): Promise<ImportResult> {
  const definitions = inferColumns(file.fields, file.sample)
    .map(({ name, kind }) => {
      const type = nativeTypeOf({ kind: kind === "varchar" ? "text" : kind }, db.dialect);
      return sql`${sql.identifier(name)} ${sql.raw(type)}`;
    });
  if (definitions.length === 0) {
    throw new GdaError(
      "invalid_value",
      `Cannot create a table from "${file.name}": it has no columns`,
    );
  }
  await db.execute(sql`CREATE TABLE ${tableSql(table)} (${sql.list(definitions)})`);
  try {
    const target = await findTarget(db, table);
    if (!target) throw await noSuchTable(db, table);
    return await load(db, target, file, options);
  } catch (error) {
    // Not every engine can roll DDL back. The first error is the one to report.
    await db.execute(sql`DROP TABLE ${tableSql(table)}`).catch(() => {});
    throw error;
  }
}

/**
 * Streams CSV, JSON, NDJSON or libgda's data XML into a table, in one transaction. Columns are
 * matched by name. A bad row is named by line and column, and then nothing is imported.
 *
 * @example
 * ```ts
 * import { connect, importFile } from "@gda/gda";
 *
 * await using db = await connect("sqlite::memory:");
 * await db.execute("CREATE TABLE book (title text, price decimal(6, 2))");
 * const csv = new TextEncoder().encode("Title;Price\nEmma;12,50\n");
 * const { rows } = await importFile(db, "book", csv);
 * ```
 */
export async function importFile(
  db: Executor,
  table: TableName,
  source: ImportSource,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const target = await findTarget(db, table);
  if (!target) {
    if (!options.create) throw await noSuchTable(db, table);
    await using file = await openFile(source, options);
    return await createAndLoad(db, table, file, options);
  }
  await using file = await openFile(source, options, target.columns.map(({ name }) => name));
  return await load(db, target, file, options);
}
