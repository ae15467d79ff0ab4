import { AsyncLocalStorage } from "node:async_hooks";
import type { SessionRequest } from "../providers/types.ts";
import type { Dialect } from "../statement/dialects/types.ts";
import { GdaError } from "../utils/errors.ts";
import { Deadline } from "./deadline.ts";
import type { Blocker, Eventually, Slot } from "./slot.ts";

/** What a call gets its session from: the pool, or something that holds one of its sessions. */
export interface Lender {
  /** The syntax that its sessions read. */
  readonly dialect: Dialect;
  /** The pool that it all comes from. */
  readonly root: Lender;
  /** The session that it holds. A pool has none. */
  readonly slot?: Slot;
  /** The limit on everything that runs through it. */
  readonly deadline?: Deadline;
  /** What must be closed before it ends. */
  readonly feeds: Set<{ drop(reason: GdaError): Promise<void> }>;
  /** The lender that this caller's work belongs to: itself, or a transaction inside it. */
  resolve(isRead?: boolean): Lender;
  /** Refuses a statement that has no place here. */
  check(keywords: readonly string[]): void;
  /** Gives a session, at once if it can: for the caller alone, unless it names its one statement. */
  borrow(deadline: Deadline | undefined, request?: SessionRequest): Eventually<Slot>;
  giveBack(slot: Slot): Eventually<void>;
}

/** A lender that is held until a callback ends. */
export interface Holder extends Lender {
  readonly slot: Slot;
  readonly isOver: boolean;
  /** Whether the pool's queries from inside the callback run on it. */
  readonly lendsReads: boolean;
}

const callbacks = new AsyncLocalStorage<readonly Holder[]>();

/** Runs a callback as work that belongs to a holder. */
export function inside<T>(holder: Holder, body: () => T): T {
  return callbacks.run(
    [holder, ...callbacks.getStore()?.filter(({ isOver }) => !isOver) ?? []],
    body,
  );
}

/** Runs something that outlives the caller's callbacks, and so belongs to none. */
export function outside<T>(body: () => T): T {
  return callbacks.run([], body);
}

/** The holders whose callbacks the caller is inside, innermost first. */
export function enclosing(): readonly Holder[] | undefined {
  return callbacks.getStore();
}

/** How long a transaction may sit waiting on its own connection before that is called a deadlock. */
const SELF_WAIT = 2000;

/**
 * A call on the outer connection, made inside a transaction's callback, may need the session or
 * the locks that the transaction holds while the callback awaits it. No server can see that cycle.
 */
export function watchForSelfWait(
  lender: Lender,
  limit: Deadline | undefined,
): Deadline | undefined {
  const holder = enclosing()?.find((each) =>
    !each.isOver && each.root === lender.root && each.slot !== lender.slot
  );
  if (!holder || limit?.until !== undefined) return undefined;
  const deadline = new Deadline({}, limit);
  const { slot } = holder;
  let seen = slot.activity;
  const timer = setInterval(() => {
    if (!holder.isOver && !slot.working && slot.activity === seen) {
      const message =
        "Cannot finish a call on the connection from inside one of its transactions: " +
        "it waits for that transaction. Make the call on the transaction, or give it a timeout";
      deadline.abort(new GdaError("deadlock", message));
    }
    seen = slot.activity;
  }, SELF_WAIT);
  deadline.onDispose(() => clearInterval(timer));
  return deadline;
}

/** Borrows a session for one piece of work. `own` is the cursor that the work belongs to. */
export async function use<T>(
  lender: Lender,
  limit: Deadline | undefined,
  work: (slot: Slot, deadline: Deadline | undefined) => Eventually<T>,
  request?: SessionRequest,
  own?: Blocker,
): Promise<T> {
  limit?.check();
  const watched = watchForSelfWait(lender, limit);
  const deadline = watched ?? limit;
  let slot: Slot | undefined;
  try {
    // A cancel stops whatever is running, so a call that can be cancelled shares with none.
    const borrowed = lender.borrow(deadline, deadline ? undefined : request);
    const held = slot = borrowed instanceof Promise ? await borrowed : borrowed;
    held.working = true;
    const blocker = held.blocker === own ? undefined : held.blocker;
    const run = blocker
      ? () => blocker.spill().then(() => (deadline?.check(), work(held, deadline)))
      : () => work(held, deadline);
    const result = deadline ? held.interruptible(run, deadline, request) : run();
    return result instanceof Promise ? await result : result;
  } catch (error) {
    if (slot?.session.chosenToWrite && !slot.begun?.readOnly) {
      slot.demoted ||= error instanceof GdaError && error.code === "read_only";
    }
    throw error;
  } finally {
    watched?.dispose();
    if (slot) {
      slot.working = false;
      slot.activity++;
      const returning = lender.giveBack(slot);
      if (returning) await returning;
    }
  }
}
