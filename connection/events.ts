import { GdaError, messageOf } from "../utils/errors.ts";
import { checkWord, invalid } from "./arguments.ts";
import type { ConnectionEvent, ConnectionEvents } from "./types.ts";

type Listener = (event: never) => unknown;

const TYPES: readonly (keyof ConnectionEvents)[] = [
  "open",
  "closing",
  "close",
  "dsnChange",
  "error",
  "notice",
  "query",
  "transaction",
  "schemaChange",
];

const CREDENTIAL = /\bpassword\b|_password\b|\bidentified\b/i;

/** Where a statement's secrets may begin: at the first quote after it names a password. */
function secretStart(sql: string): number {
  const named = sql.search(CREDENTIAL);
  if (named === -1) return -1;
  // In a statement about an account, a password may lack its quotes by mistake.
  const bare = /^\s*((CREATE|ALTER)\s+(OR\s+REPLACE\s+)?(USER|ROLE)|GRANT)\b/i.test(sql) &&
    /^(password|identified\s+by)\s+/i.exec(sql.slice(named));
  if (bare) return named + bare[0].length;
  // The word may itself be in a string, as in a connection string.
  const quote = sql.slice(named).search(/['"]|\$\w*\$|=\s*[^\s$?:#'"]/);
  return quote === -1 ? -1 : named + quote;
}

/** A statement that names a password, up to where its value could be. */
export function redact(sql: string): string {
  const start = secretStart(sql);
  return start === -1 ? sql : `${sql.slice(0, start)}…`;
}

/** An error without what a syntax error quotes of a statement that names a password. */
export function redactError(error: GdaError, sql: string): GdaError {
  if (error.code !== "syntax_error" || secretStart(sql) === -1) return error;
  return new GdaError(error.code, `Syntax error in ${redact(sql)}`);
}

/** A connection's listeners and history. */
export class Events {
  readonly #listeners = new Map<string, Set<Listener>>();
  /** A ring, in which a statement is only its text until the history is read. */
  #history: (ConnectionEvent | string | undefined)[] = new Array(5).fill(undefined);
  #next = 0;

  get history(): ConnectionEvent[] {
    return [...this.#history.slice(this.#next), ...this.#history.slice(0, this.#next)].reverse()
      .filter((entry) => entry !== undefined)
      .map((entry) =>
        typeof entry === "string" ? { type: "command", description: redact(entry) } : entry
      );
  }

  get size(): number {
    return this.#history.length;
  }

  set size(size: number) {
    const kept = this.history.slice(0, size).reverse();
    this.#history = Array.from({ length: size }, (_, at) => kept[at]);
    this.#next = kept.length % size;
  }

  record(entry: ConnectionEvent | string): void {
    this.#history[this.#next] = entry;
    this.#next = (this.#next + 1) % this.#history.length;
  }

  on(type: keyof ConnectionEvents, listener: Listener): () => void {
    checkWord("an event", type, TYPES);
    if (typeof listener !== "function") throw invalid("Cannot add a listener that is no function");
    const listeners = this.#listeners.get(type) ?? new Set();
    const own: Listener = (event) => listener(event);
    this.#listeners.set(type, listeners.add(own));
    return () => void listeners.delete(own);
  }

  has(type: keyof ConnectionEvents): boolean {
    return this.#listeners.size > 0 && !!this.#listeners.get(type)?.size;
  }

  /** Calls the listeners at once. The promise, which never fails, waits for them. */
  emit<K extends keyof ConnectionEvents>(
    type: K,
    event: ConnectionEvents[K],
  ): Promise<unknown> | void {
    if (!this.has(type)) return;
    return Promise.all(
      [...this.#listeners.get(type)!].map((listener) =>
        this.guard(() => listener(event as never), type !== "error")
      ),
    );
  }

  /** Runs a listener, whose failure must not reach the statement that it observes. */
  async guard(call: () => unknown, reports = true): Promise<void> {
    try {
      await call();
    } catch (cause) {
      const error = new GdaError("invalid_argument", `A listener failed: ${messageOf(cause)}`, {
        cause,
      });
      if (reports) this.fail(error);
      if (!reports || !this.has("error")) console.error(error);
    }
  }

  fail(error: GdaError): void {
    this.record({ type: "error", description: error.message, error });
    this.emit("error", error);
  }

  notice(description: string, isWarning: boolean): void {
    const event = { type: isWarning ? "warning" : "notice", description } as const;
    this.record(event);
    this.emit("notice", event);
  }
}
