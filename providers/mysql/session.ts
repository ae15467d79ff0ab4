import { varyDialect } from "../../statement/dialects/mod.ts";
import { mariadb, mysql } from "../../statement/dialects/mysql.ts";
import type { Dialect } from "../../statement/dialects/types.ts";
import { GdaError } from "../../utils/errors.ts";
import { BoundedCache } from "../common/bounded_cache.ts";
import { Handoff } from "../common/handoff.ts";
import { type NetworkSession, within } from "../common/network.ts";
import { type RawRow, RowReader } from "../common/rows.ts";
import { unbindable } from "../common/text.ts";
import { changesRows, isQuery, noRows, ownRequest } from "../requests.ts";
import type {
  BeginOptions,
  QueryResult,
  ResultColumn,
  RowOptions,
  SessionCursor,
  SessionListener,
  SessionRequest,
} from "../types.ts";
import { type Field, keepRaw, sameFields, sourceOf } from "./columns.ts";
import { translate } from "./errors.ts";
import { planLastRow } from "./last_row.ts";
import {
  checkSize,
  closeLink,
  type Command,
  type Done,
  type Header,
  type Link,
  type Login,
  typed,
} from "./link.ts";
import {
  asOperand,
  changesTypes,
  convertsText,
  operandsOf,
  withBinaryCasts,
} from "./placeholders.ts";
import { encode, literal } from "./values.ts";

/** A statement that the server keeps, and how its last result was read. */
interface Kept {
  readonly sql: string;
  readonly operands: readonly number[];
  /** The type that each placeholder was last given. */
  readonly types: string[];
  /** The protocol's type that the server inferred for each. */
  inferred?: readonly number[];
  fields?: readonly Field[];
  reader?: RowReader;
}

const IN_TRANSACTION = 1;
/** After this many milliseconds with no answer, the connection that carries a cancel is closed. */
const CANCEL_LIMIT = 3000;
const STATE_CHANGED = 0x4000;
const KEEP_UNICODE = `SET character_set_client = utf8mb4, character_set_results = utf8mb4,
  collation_connection = IF(@@character_set_connection = 'utf8mb4', @@collation_connection,
    COLLATION(_utf8mb4''))`;
/** A server allows about 16,000 prepared statements over all of its sessions. */
const KEPT_STATEMENTS = 100;

// Outside strict mode the server cuts and rounds values with only a warning.
const SETUP = `SET NAMES utf8mb4, time_zone = '+00:00', autocommit = 1, completion_type = 0,
  sql_select_limit = 18446744073709551615, net_write_timeout = 3600,
  sql_mode = IF(@@sql_mode LIKE '%STRICT_ALL%', @@sql_mode,
    CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES'))`;

/** Tells one run of one server from all others. UUID_SHORT begins with the time of its start. */
const SERVER = "CONCAT_WS(' ', @@hostname, @@port, UUID_SHORT() >> 24)";

/** A session with a MySQL or MariaDB server. */
export class MysqlSession implements NetworkSession {
  dialect: Dialect = mysql;
  version = "";
  role = { readOnly: false, standby: false };
  alive = true;
  insertReturning: NetworkSession["insertReturning"];
  readonly #link: Link;
  readonly #another: (changes: Partial<Login>) => Promise<Link>;
  readonly #readOnly: boolean;
  readonly #kept: BoundedCache<Kept>;
  /** The session on which several statements run for this one. */
  #side: MysqlSession | undefined;
  #wanted: Dialect | undefined;
  /** See {@link SERVER}. */
  #server = "";
  #isUtc = true;
  #maxPacket = Infinity;
  #irreversible = false;
  #lastInsertId: Header["insertId"] = 0;
  /** Fails the call in progress. The driver forgets some when the connection ends. */
  #abort: ((error: unknown) => void) | undefined;

  constructor(
    link: Link,
    another: (changes: Partial<Login>) => Promise<Link>,
    readOnly: boolean,
    listener: SessionListener,
  ) {
    this.#link = link;
    this.#another = another;
    this.#readOnly = readOnly;
    this.#kept = new BoundedCache(KEPT_STATEMENTS, ({ sql }) => link.unprepare(sql));
    const lose = (cause: unknown = new Error("the server closed it")) => {
      if (!this.alive) return;
      this.#abort?.(Object.assign(cause as Error, { fatal: true }));
      this.alive = false;
      link.stream.destroy();
      listener.lost?.();
    };
    link.on("error", lose);
    // A paused stream still has rows to read after the server's end.
    link.on("end", () => this.#abort || lose());
  }

  get state(): "idle" | "active" {
    return this.alive && this.#link.serverStatus & IN_TRANSACTION ? "active" : "idle";
  }

  async start(): Promise<void> {
    await this.#plain(SETUP);
    if (this.#readOnly) await this.#plain("SET SESSION TRANSACTION READ ONLY");
    await this.#readSettings();
    if (this.#wanted) await this.conform(this.#wanted);
  }

  /** A cluster's node takes sessions and settings even while it refuses everything else. */
  async probe(): Promise<void> {
    await this.#plain("DO 0");
  }

  async conform(dialect: Dialect): Promise<void> {
    this.#wanted = dialect;
    const { backslashEscapes } = dialect.lexical;
    if (backslashEscapes === this.dialect.lexical.backslashEscapes) return;
    const mode = backslashEscapes
      ? "REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')"
      : "CONCAT(@@sql_mode, ',NO_BACKSLASH_ESCAPES')";
    await this.#plain(`SET sql_mode = ${mode}`);
    await this.#readSettings();
  }

  async run(request: SessionRequest): Promise<QueryResult<unknown>> {
    const kept = this.#keep(request);
    let result: QueryResult<unknown>;
    try {
      result = await this.#call(
        (done) => this.#send(request, kept, done),
        (rows, fields) => this.#results(rows, fields, request, kept),
      );
    } catch (error) {
      await this.#afterError();
      throw error;
    }
    const [first, second] = request.keywords;
    if (first === "USE" || (first === "SET" && second === "ROLE")) this.#irreversible = true;
    // A procedure's SET outlives its call.
    const wasSet = (first === "CALL" || first === "EXECUTE") &&
      (this.#link.serverStatus & STATE_CHANGED) !== 0;
    // Text is Unicode here, whatever a dump declares. The driver would garble it to suit.
    if (wasSet || (first === "SET" && /names|character.set|charset/i.test(request.sql))) {
      await this.#plain(KEEP_UNICODE);
    }
    if (wasSet || first === "USE" || (first === "SET" && /sql_mode|time_zone/i.test(request.sql))) {
      // A kept statement goes on using the database and mode that it was prepared under.
      this.#kept.clear();
      await this.#readSettings();
    }
    return result;
  }

  async runSeveral(request: SessionRequest): Promise<QueryResult<unknown>> {
    const [[database, mode]] = await this.#plain("SELECT DATABASE(), @@sql_mode");
    const link = await this.#another({ database: database ?? undefined, several: true })
      .catch((error) => Promise.reject(translate(error)));
    const side = this.#side = new MysqlSession(link, this.#another, true, { notice() {} });
    try {
      await side.start();
      await side.#plain(`SET sql_mode = ${side.dialect.quoteString(mode)}`);
      return await side.#call(
        (done) => side.#send(request, undefined, done),
        (rows, fields) => side.#results(rows, fields, request, undefined),
      );
    } finally {
      this.#side = undefined;
      await side.close();
    }
  }

  describe({ sql, read }: SessionRequest): Promise<readonly ResultColumn[]> {
    return this.#call<readonly ResultColumn[]>((done) => {
      this.#link.prepare(sql, (error, statement) => {
        statement?.close();
        done(error, statement?.columns);
      });
    }, (fields) => this.#reader(fields as Field[], read).columns);
  }

  cursor(request: SessionRequest, size: number): Promise<SessionCursor> {
    const link = this.#link;
    const batches = new Handoff<RawRow[]>();
    let fields: Field[] | undefined;
    let reader: RowReader | undefined;
    let rows: RawRow[] = [];
    let wanted = true;
    const end = (error?: unknown) => {
      if (this.#abort !== end) return;
      this.#settle();
      if (!error || rows.length > 0) batches.put(rows);
      batches.end(error && this.#translate(error));
    };
    this.#begin(end);
    try {
      this.#send(request, this.#keep(request), undefined).on("fields", (found) => {
        if (found && fields) {
          wanted = false;
          batches.end(new GdaError("unsupported", "Cannot stream a second result set: use query"));
        }
        fields ??= found;
      }).on("result", (row) => {
        if (!wanted || !Array.isArray(row) || rows.push(row) < size) return;
        batches.put(rows);
        rows = [];
        link.pause();
      }).on("error", end).on("end", () => end());
    } catch (error) {
      end(error);
    }
    return Promise.resolve({
      blocks: true,
      next: async () => {
        if (!batches.ready) link.resume();
        const raw = await batches.take();
        reader ??= this.#reader(fields ?? [], request.read);
        return raw && { rows: reader.read(raw), columns: reader.columns, changes: 0 };
      },
      close: async () => {
        wanted = false;
        if (!this.alive) return;
        link.resume();
        // The protocol cannot skip rows, so a query that has many left is stopped instead.
        let stopping: Promise<void> | undefined;
        const stop = () => {
          // Reading on would leave the event loop no time to open the connection that stops it.
          link.pause();
          stopping = this.cancel().then(() => link.resume(), () => this.close());
        };
        const timer = isQuery(request, this.dialect) ? setTimeout(stop, 30) : undefined;
        if (this.#abort === end) await new Promise<void>((resolve) => this.#settled = resolve);
        clearTimeout(timer);
        await stopping;
        await this.#afterError();
      },
    });
  }

  async begin(options: BeginOptions, undo: string[]): Promise<void> {
    const { isolation, readOnly, role, settings = {} } = options;
    const { dialect } = this;
    for (const [name, value] of Object.entries(settings)) {
      const [variable, saved] = [dialect.quoteIdentifier(name), `@gda_saved_${undo.length}`];
      await this.#plain(`SET ${saved} = @@SESSION.${variable}`);
      await this.run(ownRequest(`SET SESSION ${variable} = ${literal(value, this.dialect)}`));
      undo.push(`SET SESSION ${variable} = ${saved}`);
    }
    if (role !== undefined) {
      // MySQL gives a quoted list or NONE. MariaDB gives one bare name or NULL.
      const [[current]] = await this.#plain("SELECT CURRENT_ROLE()");
      await this.#plain(`SET ROLE ${dialect.quoteIdentifier(role)}`);
      const isBare = current !== null && dialect.name === mariadb.name;
      undo.push(`SET ROLE ${isBare ? dialect.quoteIdentifier(current) : current ?? "NONE"}`);
    }
    if (isolation) await this.#plain(`SET TRANSACTION ISOLATION LEVEL ${isolation}`);
    await this.#plain(`START TRANSACTION${readOnly ? " READ ONLY" : ""}`);
  }

  async cancel(): Promise<void> {
    if (!this.#abort) return await this.#side?.cancel();
    const other = await this.#another({ database: undefined });
    other.on("error", () => {});
    const ask = (sql: string) =>
      new Promise<unknown>((resolve) => other.query(sql, (_, rows) => resolve(rows)));
    // After a restart, or on another server behind the address, the number is someone else's.
    const kill = async () => {
      if (String(await ask(`SELECT ${SERVER}`)) !== this.#server) return;
      await ask(`KILL QUERY ${this.#link.threadId}`);
    };
    try {
      await within(CANCEL_LIMIT, kill());
    } finally {
      await closeLink(other, true);
    }
  }

  async reset(): Promise<void> {
    // The server's reset keeps the database and the role.
    if (this.#irreversible) throw new GdaError("unsupported", "Cannot reset this session");
    this.#kept.clear();
    await this.#call((done) => this.#link.reset((error) => done(error, undefined)), () => {});
    await this.start();
  }

  async close(): Promise<void> {
    void this.#side?.close();
    const atRest = this.alive && !this.#abort;
    this.alive = false;
    this.#abort?.(new GdaError("connection_lost", "The connection to MySQL was closed"));
    this.#link.stream.ref();
    await closeLink(this.#link, atRest);
  }

  #settled: (() => void) | undefined;

  #begin(abort: (error: unknown) => void): void {
    if (!this.alive) throw new GdaError("connection_lost", "The connection to MySQL was lost");
    this.#abort = abort;
    this.#link.stream.ref();
  }

  /** Ends a call. An idle session must not keep the program running. */
  #settle(): void {
    this.#abort = undefined;
    this.#link.stream.unref();
    this.#settled?.();
  }

  #call<T>(send: (done: Done) => void, read: (rows: unknown, fields?: unknown[]) => T): Promise<T> {
    return new Promise((resolve, reject) => {
      const done: Done = (error, rows, fields) => {
        if (this.#abort !== abort) return;
        this.#settle();
        try {
          if (error) throw this.#translate(error);
          resolve(read(rows, fields));
        } catch (failure) {
          reject(failure);
        }
      };
      const abort = (error: unknown) => done(error, undefined);
      this.#begin(abort);
      try {
        send(done);
      } catch (error) {
        abort(error);
      }
    });
  }

  #translate(cause: unknown): GdaError {
    const error = translate(cause);
    if (error.code === "connection_lost" && this.alive) {
      this.alive = false;
      this.#link.stream.destroy();
    }
    return error;
  }

  #plain(sql: string): Promise<string[][]> {
    return this.#call((done) => this.#link.query(sql, done), (rows) => rows as string[][]);
  }

  /** An error carries no status, and some errors roll the transaction back. */
  async #afterError(): Promise<void> {
    if (this.state === "active") await this.#plain("DO 0").catch(() => this.close());
  }

  async #readSettings(): Promise<void> {
    const [[version, mode, zone, readOnly, maxPacket, server]] = await this.#plain(
      `SELECT VERSION(), @@sql_mode, @@time_zone, @@read_only, @@max_allowed_packet, ${SERVER}`,
    );
    const isMariadb = /mariadb/i.test(version);
    const isStandby = !["0", "OFF"].includes(String(readOnly));
    this.version = version;
    this.#server = server;
    this.#maxPacket = Number(maxPacket);
    this.role = { readOnly: isStandby, standby: isStandby };
    this.#isUtc = zone === "+00:00" || zone === "UTC";
    this.insertReturning = isMariadb ? undefined : this.#insertAndFind;
    this.dialect = varyDialect(isMariadb ? mariadb : mysql, {
      backslashEscapes: !mode.includes("NO_BACKSLASH_ESCAPES"),
      ansiQuotes: mode.includes("ANSI_QUOTES"),
    });
  }

  /** Prepares a statement that has values, or stored rows: as text, a FLOAT loses digits. */
  #keep(request: SessionRequest): Kept | undefined {
    const { dialect } = this;
    const { values, keywords } = request;
    const isMariadb = dialect.name === mariadb.name;
    const sql = isMariadb ? request.sql : withBinaryCasts(request.sql, values, dialect);
    const prepares = values.length > 0 || isQuery(request, this.dialect) ||
      keywords[0] === "CALL" ||
      (changesRows(request, this.dialect) && /\breturning\b/i.test(sql));
    if (!prepares) return undefined;
    return this.#kept.get(sql) ??
      this.#kept.set(sql, {
        sql,
        operands: values.length > 0 ? operandsOf(sql, dialect) : [],
        types: [],
      });
  }

  #send({ sql, values }: SessionRequest, kept: Kept | undefined, done: Done | undefined): Command {
    if (!this.#isUtc && values.some((value) => value instanceof Temporal.Instant)) {
      throw unbindable("an instant", "this session's time_zone has been changed from UTC");
    }
    const sent = values.map(encode);
    checkSize([sql], this.#maxPacket);
    checkSize(sent, this.#maxPacket);
    for (const at of kept?.operands ?? []) sent[at] = asOperand(sent[at]);
    const keepsTypes = kept && values.length > 0 && this.dialect.name !== mariadb.name;
    if (
      keepsTypes && (changesTypes(kept.types, sent) || convertsText(kept.inferred ?? [], values))
    ) {
      this.#link.unprepare(kept.sql);
      kept.inferred = undefined;
    }
    const command = kept
      ? this.#link.execute(kept.sql, sent.map(typed), done)
      : this.#link.query(sql, done);
    if (keepsTypes && !kept.inferred) {
      command.on("end", () => {
        kept.inferred = command.statement?.parameters.map(({ columnType }) => columnType);
      });
    }
    return command.on("fields", keepRaw);
  }

  #reader(fields: readonly Field[], options: RowOptions, kept?: Kept): RowReader {
    if (kept?.reader?.options === options && sameFields(fields, kept.fields!)) return kept.reader;
    const reader = new RowReader(fields.map((field) => sourceOf(field, this.#isUtc)), options);
    if (kept) Object.assign(kept, { fields, reader });
    return reader;
  }

  #results(
    rows: unknown,
    fields: unknown[] | undefined,
    request: SessionRequest,
    kept: Kept | undefined,
  ): QueryResult<unknown> {
    const counts = changesRows(request, this.dialect) || request.keywords[0] === "LOAD";
    if (!fields) {
      this.#lastInsertId = (rows as Header).insertId;
      return noRows(counts ? Number((rows as Header).affectedRows) : 0);
    }
    const read = (raw: RawRow[], columns: Field[]) => {
      const reader = this.#reader(columns, request.read, kept);
      return { rows: reader.read(raw), columns: reader.columns, changes: counts ? raw.length : 0 };
    };
    if (fields[0] && !Array.isArray(fields[0])) return read(rows as RawRow[], fields as Field[]);
    const [first = noRows(), ...more] = (fields as (Field[] | undefined)[])
      .flatMap((columns, at) => columns ? [read((rows as RawRow[][])[at], columns)] : []);
    return more.length > 0 ? { ...first, more } : first;
  }

  readonly #insertAndFind = async (request: SessionRequest): Promise<QueryResult<unknown>> => {
    const find = await planLastRow(this, request);
    const { changes } = await this.run(request);
    if (changes === 0) return noRows();
    return { ...await this.run(find(BigInt.asUintN(64, BigInt(this.#lastInsertId)))), changes };
  };
}
