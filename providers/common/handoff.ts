/** Passes items from a driver's callbacks to one reader that awaits them. */
export class Handoff<T> {
  readonly #items: T[] = [];
  readonly #ended = Promise.withResolvers<void>();
  #outcome: { error?: unknown } | undefined;
  #wake: (() => void) | undefined;

  /** Whether an item is waiting, or there will be no more. */
  get ready(): boolean {
    return this.#items.length > 0 || this.#outcome !== undefined;
  }

  /** Settles, without failing, once there will be no more. */
  get ended(): Promise<void> {
    return this.#ended.promise;
  }

  put(item: T): void {
    this.#items.push(item);
    this.#wake?.();
  }

  /** Says that there will be no more. An error is thrown after the items already put. */
  end(error?: unknown): void {
    this.#outcome ??= { error };
    this.#ended.resolve();
    this.#wake?.();
  }

  async take(): Promise<T | undefined> {
    if (!this.ready) await new Promise<void>((resolve) => this.#wake = resolve);
    if (this.#items.length === 0 && this.#outcome?.error) throw this.#outcome.error;
    return this.#items.shift();
  }
}
