/** A map that forgets the least recently used entries, nearly, at no cost to a hit. */
export class BoundedCache<T> {
  #young = new Map<string, T>();
  #old = new Map<string, T>();
  readonly #half: number;
  readonly #drop: ((value: T) => void) | undefined;

  constructor(size: number, drop?: (value: T) => void) {
    this.#half = size / 2;
    this.#drop = drop;
  }

  get(key: string): T | undefined {
    let value = this.#young.get(key);
    if (value === undefined && (value = this.#old.get(key)) !== undefined) {
      this.#old.delete(key);
      this.set(key, value);
    }
    return value;
  }

  set(key: string, value: T): T {
    if (this.#young.size >= this.#half) this.#age();
    this.#young.set(key, value);
    return value;
  }

  clear(): void {
    this.#age();
    this.#age();
  }

  #age(): void {
    if (this.#drop) { for (const value of this.#old.values()) this.#drop(value); }
    this.#old = this.#young;
    this.#young = new Map();
  }
}
