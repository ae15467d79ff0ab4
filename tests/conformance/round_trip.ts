import * as fc from "fast-check";
import { type Connection, sql } from "../../connect.ts";
import { nativeTypeOf } from "../../statement/schema/types.ts";
import type { ColumnType } from "../../statement/schema/model.ts";
import { equal } from "../support/assert.ts";
import type { Ability } from "./subject.ts";

const narrow = (value: bigint) => Number.isSafeInteger(Number(value)) ? Number(value) : value;
const instant = (from: string, to: string) => {
  const [min, max] = [from, to].map((text) => Temporal.Instant.from(text).epochNanoseconds / 1000n);
  return fc.bigInt({ min, max }).map((micros) => new Temporal.Instant(micros * 1000n));
};
const clock = fc.oneof(
  instant("0001-01-01T00:00Z", "9999-12-31T23:59:59.999999Z"),
  // Each of these is skipped or repeated by the clocks of some zone.
  fc.constantFrom("2024-03-10T02:30Z", "2024-11-03T01:30Z", "2024-10-06T02:15Z").map(
    Temporal.Instant.from,
  ),
).map((value) => value.toZonedDateTimeISO("UTC").toPlainDateTime());
const text = fc.oneof(
  fc.string({ unit: "binary" }).map((value) => value.replaceAll("\0", "")),
  fc.constantFrom("", " a ", "'\"\\", "\\N", "\t\r\n", "NULL", "007", "1e3", "\ufeffa", "😀"),
);
const json = fc.oneof(
  text,
  fc.integer(),
  fc.boolean(),
  fc.record({
    a: fc.array(text),
    b: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(narrow),
    c: fc.constant(null),
  }, {
    noNullPrototype: true,
  }),
  fc.array(fc.integer()),
);
const nonZero = (value: number) => value + 0;
/** The least that all engines hold. Each arbitrary favours its extremes. */
const COLUMNS: [ColumnType, fc.Arbitrary<unknown>][] = [
  [{ kind: "boolean" }, fc.boolean()],
  [{ kind: "smallint" }, fc.integer({ min: -32768, max: 32767 })],
  [{ kind: "integer" }, fc.integer()],
  [
    { kind: "bigint" },
    fc.oneof(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.constantFrom(-(2n ** 63n), 2n ** 53n, 2n ** 53n - 1n),
    )
      .map(narrow),
  ],
  [
    { kind: "decimal", size: 15, scale: 4 },
    fc.tuple(fc.constantFrom("", "-"), fc.bigInt(1n, 10n ** 15n - 1n))
      .map(([sign, units]) => sign + String(units).padStart(5, "0").replace(/.{4}$/, ".$&")),
  ],
  [{ kind: "real" }, fc.constantFrom(0.1, 1.5, -3.25e38, 1.1754944e-38, 16777216, 123456.79)],
  [{ kind: "double" }, fc.double({ noNaN: true, noDefaultInfinity: true }).map(nonZero)],
  [{ kind: "varchar", size: 100 }, text],
  [{ kind: "text" }, text],
  [{ kind: "binary" }, fc.uint8Array()],
  [{ kind: "date" }, clock.map((value) => value.toPlainDate())],
  [{ kind: "time", size: 6 }, clock.map((value) => value.toPlainTime())],
  [{ kind: "timestamp", size: 6 }, clock],
  [
    { kind: "timestamptz", size: 6 },
    instant("1970-01-01T00:00:01Z", "2038-01-19T03:14:07.999999Z"),
  ],
  [{ kind: "uuid" }, fc.uuid({ version: 4 })],
  [{ kind: "json" }, json],
];

/** Writes every kind of value by each way of writing, and reads it back by each way of reading. */
export async function roundTrip(
  db: Connection,
  count: number,
  lacks: readonly Ability[] = [],
): Promise<void> {
  const columns = COLUMNS.map((_, at) => `c${at}`);
  const definitions = COLUMNS.map(([type], at) => `c${at} ${nativeTypeOf(type, db.dialect)} NULL`);
  await db.execute(`CREATE TABLE v (id INTEGER PRIMARY KEY, ${definitions})`);
  const isHeld = (value: unknown) =>
    !(lacks.includes("extremeFloats") && typeof value === "number" && value !== 0 &&
      Math.abs(Math.log2(Math.abs(value))) >= 63) &&
    !(lacks.includes("leadingMark") && typeof value === "string" && value[0] === "\ufeff");
  const arbitrary = fc.tuple(
    ...COLUMNS.map(([, each]) => fc.option(each.filter(isHeld), { freq: 10 })),
  );
  const rows = (await fc.sample(arbitrary, { seed: 20261225, numRuns: count })).map((
    row,
    id,
  ) => [id, ...row]);
  const bound = rows.map((row) => row.with(-1, row.at(-1) === null ? null : sql.json(row.at(-1))));
  const writers = [
    () => db.insertMany("v", bound, { columns: ["id", ...columns] }),
    () =>
      db.transaction(async (tx) => {
        for (const row of bound) await tx.execute(sql`INSERT INTO v VALUES (${sql.list(row)})`);
      }),
    () =>
      db.execute(
        `INSERT INTO v VALUES ${bound.map((row) => `(${row.map((v) => db.valueToSql(v))})`)}`,
      ),
  ];
  const select = "SELECT * FROM v ORDER BY id";
  for (const write of writers) {
    await write();
    const read = [
      (await db.query(select)).rows.map(Object.values),
      await Array.fromAsync(db.stream(select, [], { rows: "array", batchSize: 7 })),
    ];
    for (const found of read) {
      equal(found.length, count);
      found.forEach((row, at) => equal(row, rows[at]));
    }
    await db.execute("DELETE FROM v");
  }
  await db.execute("DROP TABLE v");
}
