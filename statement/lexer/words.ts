/** A bare word, and its key. */
export interface Word {
  readonly value: string;
  readonly key: string;
}

const SLOTS = 4096;
const LONGEST = 40;
const recent = new Array<Word | undefined>(SLOTS).fill(undefined);

/** The engine's one copy of a string, which it compares and looks up by address. */
function interned(text: string): string {
  return Object.keys({ __proto__: null, [text]: true })[0];
}

function wordOf(value: string): Word {
  const key = value.toUpperCase();
  // Upper-casing turns a few other letters into ASCII, which must not make a keyword.
  return { value, key: key.length !== value.length || /[ſı]/.test(value) ? value : key };
}

/**
 * The word between two offsets. SQL repeats a few words endlessly, so those last seen are kept by
 * a hash of their characters, which saves cutting and upper-casing each one again.
 */
export function wordAt(text: string, start: number, end: number, hash: number): Word {
  const length = end - start;
  if (length > LONGEST) return wordOf(text.slice(start, end));
  const slot = (hash ^ (hash >>> 12)) & (SLOTS - 1);
  const known = recent[slot];
  if (known !== undefined && known.value.length === length) {
    const { value } = known;
    let at = 0;
    while (at < length && value.charCodeAt(at) === text.charCodeAt(start + at)) at++;
    if (at === length) return known;
  }
  const { value, key } = wordOf(text.slice(start, end));
  return recent[slot] = { value: interned(value), key: interned(key) };
}
