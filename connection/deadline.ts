import type { CallOptions } from "../providers/types.ts";
import { GdaError } from "../utils/errors.ts";
import { invalid, milliseconds } from "./arguments.ts";

/** The reason to end a call early, once there is one. Whoever makes it disposes of it. */
export class Deadline {
  /** Why the call must end. */
  reason: GdaError | undefined;
  /** The `performance.now()` at which it times out. */
  readonly until: number | undefined;
  readonly #parent: Deadline | undefined;
  readonly #timeout: number | undefined;
  readonly #listeners = new Set<() => void>();
  readonly #cleanups: (() => void)[] = [];

  constructor({ signal, timeout }: CallOptions, parent?: Deadline) {
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw invalid("Cannot use the option signal: expected an AbortSignal");
    }
    this.#parent = parent;
    this.until = parent?.until;
    if (timeout !== undefined) {
      this.#timeout = milliseconds("timeout", timeout);
      this.until = Math.min(performance.now() + this.#timeout, this.until ?? Infinity);
      const timer = setTimeout(() => this.#expire(), this.#timeout);
      this.onDispose(() => clearTimeout(timer));
    }
    if (signal) {
      const abort = () =>
        this.abort(new GdaError("cancelled", "The call was cancelled", { cause: signal.reason }));
      signal.addEventListener("abort", abort);
      this.onDispose(() => signal.removeEventListener("abort", abort));
      if (signal.aborted) abort();
    }
    if (parent) this.onDispose(parent.listen(() => this.abort(parent.reason!)));
  }

  /** A call's own deadline, within its parent's, or nothing if it has no limit of its own. */
  static of(options: CallOptions | undefined, parent?: Deadline): Deadline | undefined {
    const isLimited = options?.signal !== undefined || options?.timeout !== undefined;
    return isLimited ? new Deadline(options, parent) : undefined;
  }

  abort(reason: GdaError): void {
    if (this.reason) return;
    this.reason = reason;
    for (const listener of [...this.#listeners]) listener();
  }

  /** Calls a listener when the call must end, or now, and gives the function that removes it. */
  listen(listener: () => void): () => void {
    if (this.reason) listener();
    else this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** The reason, by the clock too: timers do not run while an embedded engine does. */
  poll(): GdaError | undefined {
    if (!this.reason && this.until !== undefined && performance.now() >= this.until) {
      if (!this.#parent?.poll()) this.#expire();
    }
    return this.reason;
  }

  check(): void {
    if (this.poll()) throw this.reason;
  }

  /** Settles as a promise does, or fails as soon as the call must end. */
  race<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      promise.then(resolve, reject).finally(this.listen(() => reject(this.reason)));
    });
  }

  onDispose(cleanup: () => void): void {
    this.#cleanups.push(cleanup);
  }

  dispose(): void {
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }

  #expire(): void {
    this.abort(new GdaError("timeout", `The call did not finish within ${this.#timeout} ms`));
  }
}

/** Runs work under a call's limits, within those of its parent. */
export async function limited<T>(
  options: CallOptions | undefined,
  parent: Deadline | undefined,
  work: (deadline: Deadline | undefined) => Promise<T>,
): Promise<T> {
  const own = Deadline.of(options, parent);
  try {
    own?.check();
    return await work(own ?? parent);
  } finally {
    own?.dispose();
  }
}

/** Waits, or fails as soon as the call must end. */
export async function pause(duration: number, deadline?: Deadline): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise<void>((resolve) => timer = setTimeout(resolve, duration));
  try {
    await (deadline?.race(elapsed) ?? elapsed);
  } finally {
    clearTimeout(timer);
  }
}
