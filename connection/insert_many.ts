import { noRows, ownRequest } from "../providers/requests.ts";
import type { InsertManyOptions, TableName, Value } from "../providers/types.ts";
import type { Dialect } from "../statement/dialects/types.ts";
import { invalid } from "./arguments.ts";
import type { Core } from "./core.ts";
import { limited } from "./deadline.ts";
import { type Lender, use } from "./lender.ts";
import { entriesOf, kindsOf, quoteTable } from "./tables.ts";
import { inTransaction, TransactionScope } from "./transaction_scope.ts";
import { during, toValue } from "./values.ts";

type Rows = Iterable<object> | AsyncIterable<object>;
type Batch = (Value | Date)[][];

const BULK_ROWS = 20_000;
const INSERT_ROWS = 500;
/** Well under MySQL's smallest usual packet, at three bytes to a character. */
const BATCH_SIZE = 1_000_000;

function insertSql(table: string, columns: string[], count: number, dialect: Dialect): string {
  let number = 0;
  const row = () => `(${columns.map(() => dialect.placeholder === "?" ? "?" : `$${++number}`)})`;
  return `INSERT INTO ${table} (${columns}) VALUES ${Array.from({ length: count }, row)}`;
}

function sizeOf(value: Value | Date): number {
  if (typeof value === "string" || value instanceof Uint8Array) return value.length;
  if (typeof value !== "object" || value === null || !("type" in value)) return 8;
  if (value.type === "array") return value.json?.length ?? value.items.length * 8;
  return "text" in value ? value.text.length : 8;
}

/** Making an instant of each `Date` would take longer than all the rest of a bulk load. */
function toBulkValue(value: unknown, kind: string): Value | Date {
  const time = value instanceof Date && kind !== "date" ? value.getTime() : NaN;
  return Number.isNaN(time) ? toValue(value, kind) : new Date(time);
}

/** Gathers rows, and sends them a batch at a time. */
class Loader {
  changes = 0;
  #batch: Batch = [];
  #size = 0;
  #count = 0;

  constructor(
    readonly names: readonly string[],
    readonly kinds: readonly string[],
    readonly capacity: number,
    readonly send: (batch: Batch) => Promise<number>,
    readonly picks: boolean,
    readonly convert: (value: unknown, kind: string) => Value | Date,
  ) {}

  /** Adds a row, and says whether the batch is full. */
  add(row: object): boolean {
    const { names } = this;
    const isArray = Array.isArray(row);
    this.#count++;
    if (typeof row !== "object" || row === null) {
      throw this.#refuse("expected an object or an array");
    }
    if (isArray && row.length !== names.length) {
      throw this.#refuse(`it has ${row.length} values for ${names.length} columns`);
    }
    if (!isArray && !this.picks && Object.keys(row).length > names.length) {
      const extra = Object.keys(row).find((key) => !names.includes(key));
      throw this.#refuse(`it has "${extra}", which the first row lacks. Pass the option columns`);
    }
    const values: Batch[number] = [];
    try {
      for (let at = 0; at < names.length; at++) {
        const value = this.convert(
          (row as Record<string, unknown>)[isArray ? at : names[at]],
          this.kinds[at],
        );
        this.#size += sizeOf(value);
        values.push(value);
      }
    } catch (error) {
      throw during(`Cannot insert "${names[values.length]}" of row ${this.#count}`, error);
    }
    return this.#batch.push(values) >= this.capacity || this.#size >= BATCH_SIZE;
  }

  async flush(): Promise<void> {
    const batch = this.#batch;
    if (batch.length === 0) return;
    this.#batch = [];
    this.#size = 0;
    try {
      this.changes += await this.send(batch);
    } catch (error) {
      throw during(`Cannot insert rows ${this.#count - batch.length + 1} to ${this.#count}`, error);
    }
  }

  #refuse(reason: string): Error {
    return invalid(`Cannot insert row ${this.#count}: ${reason}`);
  }
}

async function loaderFor(
  core: Core,
  scope: TransactionScope,
  table: string,
  first: object,
  given: readonly string[] | undefined,
): Promise<Loader> {
  if (Array.isArray(first) && !given) {
    throw invalid("Cannot insert arrays without the option columns");
  }
  const names = given ?? entriesOf(first, "the first row").map(([name]) => name);
  if (names.length === 0 || new Set(names).size < names.length) {
    throw invalid("Cannot use the option columns: expected one or more different names");
  }
  const { dialect, deadline } = scope;
  const columns = names.map((name) => dialect.quoteIdentifier(name));
  // A server converts values to their columns' types itself.
  const kinds = core.provider.embedded ? await kindsOf(scope, table, columns, deadline) : [];
  const bulk = await use(scope, deadline, (slot) => slot.session.bulkInsert?.(table, columns));
  const capacity = bulk
    ? BULK_ROWS
    : Math.max(1, Math.min(INSERT_ROWS, Math.floor(dialect.maxParameters / names.length)));
  const full = bulk
    ? `COPY ${table} (${columns}) FROM STDIN`
    : insertSql(table, columns, capacity, dialect);
  const send = async (batch: Batch) => {
    const sql = bulk || batch.length === capacity
      ? full
      : insertSql(table, columns, batch.length, dialect);
    const request = ownRequest(sql, bulk ? [] : batch.flat() as Value[]);
    return (await core.send(
      scope,
      request,
      undefined,
      bulk && (async () => noRows(await bulk(batch))),
    ))
      .changes;
  };
  return new Loader(
    names,
    kinds,
    capacity,
    send,
    given !== undefined,
    bulk ? toBulkValue : toValue,
  );
}

/** Inserts all of the rows or none, and gives their number. */
export function insertRows(
  core: Core,
  lender: Lender,
  name: TableName,
  rows: Rows,
  options: InsertManyOptions = {},
): Promise<number> {
  const table = quoteTable(name, lender.dialect);
  if (
    typeof rows !== "object" || !rows || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)
  ) {
    throw invalid("Cannot insert the rows: expected an array or another iterable");
  }

  async function load(scope: TransactionScope): Promise<number> {
    // The rows may be read from this connection, which has no other session.
    scope.lendsReads = core.provider.embedded;
    let loader: Loader | undefined;
    const start = (row: object) => loaderFor(core, scope, table, row, options.columns);
    // Awaiting each row of a plain iterable would cost more than sending it.
    if (Symbol.iterator in rows) {
      for (const row of rows) if ((loader ??= await start(row)).add(row)) await loader.flush();
    } else {
      for await (const row of rows) {
        if ((loader ??= await start(row)).add(row)) await loader.flush();
      }
    }
    await loader?.flush();
    return loader?.changes ?? 0;
  }

  return limited(
    options,
    lender.deadline,
    (deadline) => inTransaction(() => TransactionScope.begin(lender, {}, deadline, core), load),
  );
}
