import { AssertionError, equal, rejects, rejectsWith, throws, throwsWith } from "./assert.ts";
import { GdaError } from "../../utils/errors.ts";

const makers: ((n: number) => unknown)[] = [
  (n) => new Temporal.PlainDate(1999 + n, 1, 1),
  (n) => new Temporal.PlainTime(1, 2, 3, 0, n),
  (n) => new Temporal.PlainDateTime(1999, 1, 1, 0, 0, 0, 0, 0, n),
  (n) => new Temporal.Instant(BigInt(n)),
  (n) => new Temporal.ZonedDateTime(0n, n ? "+01:00" : "UTC"),
  (n) => new Temporal.Duration(n),
];
class Box {
  constructor(readonly item: unknown) {}
}
const places: ((value: unknown) => unknown)[] = [
  (value) => value,
  (value) => ({ rows: [{ at: [value] }] }),
  (value) => new Map([["key", value]]),
  (value) => new Map([[value, 1]]),
  (value) => new Set([value]),
  (value) => new Box(value),
  (value) => {
    const loop: Record<string, unknown> = { value };
    loop.self = loop;
    return loop;
  },
];

Deno.test("equal fails on different Temporal values at any depth", () => {
  for (const make of makers) {
    for (const place of places) {
      equal(place(make(0)), place(make(0)));
      throws(() => equal(place(make(0)), place(make(1))), AssertionError);
    }
  }
});

Deno.test("equal stays strict about types and prototypes", () => {
  throws(() => equal(1, 1n), AssertionError);
  throws(() => equal(new Box(1), { item: 1 }), AssertionError);
  throws(() => equal(Uint8Array.of(1), Uint8Array.of(2)), AssertionError);
  throws(() => equal(new Temporal.PlainDate(1999, 1, 1), "1999-01-01"), AssertionError);
});

Deno.test("throwsWith and rejectsWith check the class, code and message", async () => {
  const raise = () => {
    throw new GdaError("timeout", "too slow");
  };
  equal(throwsWith("timeout", raise, /slow/).message, "too slow");
  throws(() => throwsWith("deadlock", raise), AssertionError);
  throws(() => throwsWith("timeout", raise, "fast"), AssertionError);
  throws(() => throwsWith("timeout", () => JSON.parse("{")), AssertionError);
  throws(() => throwsWith("timeout", () => 1), AssertionError);
  await rejectsWith("timeout", () => Promise.resolve().then(raise), "slow");
  await rejects(rejectsWith("timeout", () => Promise.resolve()), AssertionError);
});
