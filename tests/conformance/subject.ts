import { connect, type Connection, type ConnectOptions } from "../../connect.ts";
import { nativeTypeOf } from "../../statement/schema/types.ts";
import type { TypeKind } from "../../utils/type_names.ts";

/** What a provider may declare that it cannot do. Everything else is tested. */
export type Ability =
  /** Several sessions, over a network. */
  | "server"
  /** Stopping a statement that has started. */
  | "cancel"
  /** Checking a statement without running it. */
  | "prepare"
  /** Naming the table and column that a result comes from. */
  | "origins"
  /** Telling where a bare array is bound. */
  | "bareArrays"
  /** Floats of 2^63 or more, or nearer zero than 2^-63. */
  | "extremeFloats"
  /** Text that begins with U+FEFF. */
  | "leadingMark";

/** A provider under test. */
export interface Subject {
  readonly label: string;
  /** Makes an empty database that is dropped when disposed. */
  scratch(): Promise<{ readonly url: string } & AsyncDisposable>;
  readonly options?: ConnectOptions;
  readonly lacks: readonly Ability[];
  /** The definition of a primary key that numbers new rows. */
  readonly serial: string;
  /** A query that takes this many seconds, unless it lacks `server`. */
  sleep?(seconds: number): string;
}

export interface Context {
  readonly db: Connection;
  readonly url: string;
  readonly subject: Subject;
  /** Opens another connection, which is closed after the test. */
  open(options?: ConnectOptions, url?: string): Promise<Connection>;
  /** The engine's spelling of a portable type. */
  type(kind: TypeKind, size?: number, scale?: number): string;
  /** Creates the table `t (id, name)` with these ids. */
  seed(...ids: number[]): Promise<void>;
  /** The ids in `t`, in order. */
  ids(): Promise<unknown[]>;
}

/** Registers a test, unless the subject has declared that it lacks what the test needs. */
export type Register = (
  name: string,
  body: (context: Context) => Promise<void>,
  ...needs: Ability[]
) => void;

export function registerFor(subject: Subject): Register {
  return (name, body, ...needs) => {
    if (needs.some((need) => subject.lacks.includes(need))) return;
    Deno.test(`${name} [${subject.label}]`, async () => {
      await using stack = new AsyncDisposableStack();
      const { url } = stack.use(await subject.scratch());
      const open = async (options = {}, other = url) =>
        stack.use(await connect(other, { ...subject.options, ...options }));
      const db = await open();
      await body({
        db,
        url,
        subject,
        open,
        type: (kind, size, scale) => nativeTypeOf({ kind, size, scale }, db.dialect),
        async seed(...ids) {
          await db.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, name VARCHAR(50))");
          await db.insertMany("t", ids.map((id) => ({ id, name: `n${id}` })));
        },
        ids: async () => (await db.query("SELECT id FROM t ORDER BY id")).rows.map(({ id }) => id),
      });
    });
  };
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

export const delay = (duration: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, duration));

/** Waits until a condition holds, and fails after ten seconds. */
export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  for (const end = Date.now() + 10_000; !await condition(); await delay(10)) {
    if (Date.now() > end) throw new Error(`Still false after 10 s: ${condition}`);
  }
}
