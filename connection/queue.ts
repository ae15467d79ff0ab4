import type { SessionRequest } from "../providers/types.ts";
import type { Deadline } from "./deadline.ts";

/** A call that waits its turn. */
export interface Waiter<T> {
  readonly since: number;
  /** Its one statement, if it could share a session with others. */
  readonly request?: SessionRequest;
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** Calls that wait in the order of their coming. One whose deadline passes leaves. */
export class Queue<T> {
  readonly #waiters = new Set<Waiter<T>>();

  get size(): number {
    return this.#waiters.size;
  }

  get first(): Waiter<T> | undefined {
    return this.#waiters.size === 0 ? undefined : this.#waiters.values().next().value;
  }

  join(deadline: Deadline | undefined, request?: SessionRequest): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const waiter = { since: performance.now(), request, resolve, reject };
    this.#waiters.add(waiter);
    if (!deadline) return promise;
    return promise.finally(
      deadline.listen(() => this.#waiters.delete(waiter) && reject(deadline.reason)),
    );
  }

  shift(): Waiter<T> | undefined {
    const waiter = this.first;
    if (waiter) this.#waiters.delete(waiter);
    return waiter;
  }
}

/** Lets one caller through at a time, in order. */
export class Turnstile {
  busy = false;
  readonly #queue = new Queue<void>();

  /** Gives nothing if the caller is through at once. */
  enter(deadline?: Deadline): Promise<void> | undefined {
    if (this.busy) return this.#queue.join(deadline);
    this.busy = true;
    return undefined;
  }

  leave(): void {
    const next = this.#queue.shift();
    if (next) next.resolve();
    else this.busy = false;
  }
}
