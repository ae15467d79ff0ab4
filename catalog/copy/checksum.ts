import type { Plain } from "./values.ts";

/** What keeps 1, 1.0, "1" and x'31' apart. */
const TAGS: Readonly<Record<string, number>> = { string: 1, number: 2, bigint: 3, boolean: 4 };

function mix(hash: number): number {
  hash = Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return hash ^ hash >>> 16;
}

/**
 * A row count with a 64-bit sum of the rows' hashes, so that their order does not matter. It finds
 * accidents, and is not meant to withstand an attacker.
 */
export class Checksum {
  rows = 0;
  #high = 0;
  #low = 0;
  #a = 0;
  #b = 0;

  /** Adds the next value of the present row. */
  value(value: Plain | null): void {
    const tag = value === null ? 5 : TAGS[typeof value] ?? 6;
    const data = typeof value === "object" ? value ?? "" : String(value);
    let a = Math.imul(this.#a ^ tag, 0x9e3779b1) + data.length | 0;
    let b = Math.imul(this.#b + tag | 0, 0x27d4eb2f) ^ data.length;
    for (let at = 0; at < data.length; at++) {
      const unit = typeof data === "string" ? data.charCodeAt(at) : data[at];
      a = Math.imul((a << 13 | a >>> 19) ^ unit, 0x9e3779b1);
      b = Math.imul((b << 7 | b >>> 25) + unit | 0, 0x27d4eb2f);
    }
    this.#a = mix(a);
    this.#b = mix(b ^ a);
  }

  /** Ends the row, and gives its own hash. */
  endRow(): number {
    const hash = this.#b;
    this.rows++;
    this.#high = this.#high + this.#a | 0;
    this.#low = this.#low + hash | 0;
    this.#a = this.#b = 0;
    return hash;
  }

  /** Sixteen hexadecimal digits. */
  toString(): string {
    return [this.#high, this.#low].map((it) => (it >>> 0).toString(16).padStart(8, "0")).join("");
  }
}
