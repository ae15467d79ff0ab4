import type { SqliteFile } from "./connector.ts";

type SqlFunction = (...values: unknown[]) => string | bigint | null;

let last: RegExp | undefined;
let lastKey = "";

function matches(pattern: unknown, text: unknown, flags: unknown = ""): bigint | null {
  if (pattern === null || text === null) return null;
  const key = `${String(flags).replace(/[^ims]/g, "")}/${pattern}`;
  if (key !== lastKey) last = new RegExp(String(pattern), key.slice(0, key.indexOf("/")));
  lastKey = key;
  return last!.test(String(text)) ? 1n : 0n;
}

function onText(change: (text: string, option: unknown) => string): SqlFunction {
  return (value, option) => value === null ? null : change(String(value), option);
}

function withoutDiacritics(text: string, letterCase: unknown): string {
  const bare = text.normalize("NFD").replace(/\p{Mn}/gu, "");
  return letterCase === "upper"
    ? bare.toUpperCase()
    : letterCase === "lower"
    ? bare.toLowerCase()
    : bare;
}

/** The SQL functions that libgda adds to SQLite. */
export function sqlFunctions({ regexp, functions }: SqliteFile): [string, SqlFunction][] {
  return Object.entries<SqlFunction>({
    ...regexp && { regexp: matches, regexp_match: matches },
    ...functions && {
      gda_lower: onText((text) => text.toLowerCase()),
      gda_upper: onText((text) => text.toUpperCase()),
      gda_rmdiacr: onText(withoutDiacritics),
    },
  });
}
