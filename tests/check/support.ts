import { ok } from "../support/assert.ts";

const isA = (type) => (value) => value instanceof type;
const isWhole = (value) => Number.isSafeInteger(value);
const isFloat = (value) => typeof value === "number";
const TESTS = {
  boolean: (value) => typeof value === "boolean",
  smallint: isWhole,
  integer: isWhole,
  bigint: (value) => isWhole(value) || typeof value === "bigint",
  decimal: (value) => typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value),
  real: isFloat,
  double: isFloat,
  binary: isA(Uint8Array),
  date: isA(Temporal.PlainDate),
  time: isA(Temporal.PlainTime),
  timestamp: isA(Temporal.PlainDateTime),
  timestamptz: isA(Temporal.Instant),
  json: () => true,
  unknown: () => true,
};

/** Whether a value that was read is of an inferred type. */
export function fits(value, { type, nullable }) {
  if (value === null) return nullable || type.kind === "json";
  if (type.array) {
    const element = { type: { ...type, array: false }, nullable: true };
    return Array.isArray(value) && value.every((each) => fits(each, element));
  }
  if (type.labels) return type.labels.includes(value);
  return (TESTS[type.kind] ?? ((each) => typeof each === "string"))(value);
}

/** Asserts that rows have exactly the inferred columns, and values of their types. */
export function assertRowsFit(rows, columns, sql) {
  for (const row of rows) {
    const [names, wanted] = [Object.keys(row), columns.map(({ name }) => name)];
    ok(names.toSorted().join() === wanted.toSorted().join(), `${sql}\nhas ${names}, not ${wanted}`);
    for (const column of columns) {
      if (fits(row[column.name], column)) continue;
      ok(false, `${sql}\n${Deno.inspect(row[column.name])} is not ${JSON.stringify(column)}`);
    }
  }
}

export const ROOT = new URL("../../mod.ts", import.meta.url).href;

/** Runs `deno check` on files, and gives its complaints. */
export async function typeCheck(...files) {
  const config = new URL("../../deno.json", import.meta.url).pathname;
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["check", "--quiet", "--config", config, ...files],
    env: { NO_COLOR: "1" },
  }).output();
  return success ? "" : new TextDecoder().decode(stderr) || "deno check failed";
}

/** A folder that is removed when disposed. */
export async function tempFolder() {
  const path = await Deno.makeTempDir({ prefix: "gda_" });
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
}
