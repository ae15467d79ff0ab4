import type { SqliteFile } from "./connector.ts";

type SqlFunction = (...values: unknown[]) => string | bigint | number | null;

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

/** A function of numbers. As in SQLite, anything else and a result that is no number give NULL. */
function onNumbers(compute: (...values: number[]) => number): SqlFunction {
  return (...values) => {
    const isNumeric = (value: unknown) => typeof value !== "object" && String(value).trim() !== "";
    const numbers = values.map((value) => isNumeric(value) ? Number(value) : NaN);
    const result = numbers.some(Number.isNaN) ? NaN : compute(...numbers);
    return Number.isNaN(result) ? null : result;
  };
}

function rounding(round: (value: number) => number): SqlFunction {
  const ofFloat = onNumbers(round);
  return (value) => typeof value === "bigint" ? value : ofFloat(value);
}

const logarithm = (compute: (...values: number[]) => number) =>
  onNumbers((...values) => values.every((value) => value > 0) ? compute(...values) : NaN);

const SAME_NAMES = [
  ...["acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "cos", "cosh", "exp", "pow"],
  ...["sin", "sinh", "sqrt", "tan", "tanh"],
] as (keyof Math)[];

/** SQLite's mathematical functions, which the runtime's build leaves out. */
const MATH: Record<string, SqlFunction> = {
  ...Object.fromEntries(SAME_NAMES.map((name) => [name, onNumbers(Math[name] as () => number)])),
  ceil: rounding(Math.ceil),
  ceiling: rounding(Math.ceil),
  floor: rounding(Math.floor),
  trunc: rounding(Math.trunc),
  degrees: onNumbers((value) => value * (180 / Math.PI)),
  radians: onNumbers((value) => value * (Math.PI / 180)),
  ln: logarithm(Math.log),
  log: logarithm((a, b?: number) =>
    b === undefined ? Math.log10(a) : a > 1 ? Math.log(b) / Math.log(a) : NaN
  ),
  log10: logarithm(Math.log10),
  log2: logarithm(Math.log2),
  mod: onNumbers((a, b) => a % b),
  pi: () => Math.PI,
  power: onNumbers(Math.pow),
};

/** The SQL functions that are added: SQLite's mathematical ones, and libgda's. */
export function sqlFunctions({ regexp, functions }: SqliteFile): [string, SqlFunction][] {
  return Object.entries<SqlFunction>({
    ...MATH,
    ...regexp && { regexp: matches, regexp_match: matches },
    ...functions && {
      gda_lower: onText((text) => text.toLowerCase()),
      gda_upper: onText((text) => text.toUpperCase()),
      gda_rmdiacr: onText(withoutDiacritics),
    },
  });
}
