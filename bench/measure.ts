/**
 * Times contenders in turn, so that a change in the machine's load falls on all of them alike.
 *
 * @module
 */

import { ok } from "../tests/support/assert.ts";

/** The work of each contender, by name. It is given a number that counts its calls. */
export type Contenders<Name extends string> = Record<Name, (call: number) => unknown>;

/** One figure for each contender in each round. */
export type Samples<Name extends string> = Record<Name, number[]>;

/** How long to measure. */
export interface Effort {
  /** The rounds that count. */
  readonly rounds: number;
  /** The rounds before those, which fill caches and let V8 compile. */
  readonly warmUp: number;
  /** The calls that each contender makes in a round. Default 1. */
  readonly calls?: number;
}

/** Holds each result, so that no work is optimised away. */
const kept: unknown[] = [];

/** Takes a figure from each contender in every round. Each round begins with the next one. */
export async function inTurn<Name extends string>(
  takers: Record<Name, (round: number) => Promise<number>>,
  { rounds, warmUp }: Effort,
): Promise<Samples<Name>> {
  const names = Object.keys(takers) as Name[];
  const samples = Object.fromEntries(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      const figure = await takers[name](round);
      if (round >= warmUp) samples[name].push(figure);
    }
  }
  return samples as Samples<Name>;
}

/** Milliseconds for one call. A promise is awaited, and anything else costs no turn of the loop. */
export function race<Name extends string>(
  contenders: Contenders<Name>,
  effort: Effort,
): Promise<Samples<Name>> {
  const { calls = 1 } = effort;
  const timer = (work: (call: number) => unknown) => async (round: number) => {
    const start = performance.now();
    for (let call = round * calls; call < (round + 1) * calls; call++) {
      const result = work(call);
      kept[0] = result instanceof Promise ? await result : result;
    }
    const taken = performance.now() - start;
    kept[0] = undefined;
    return taken / calls;
  };
  const takers = Object.entries<(call: number) => unknown>(contenders)
    .map(([name, work]) => [name, timer(work)]);
  return inTurn(Object.fromEntries(takers), effort);
}

/** A value as JSON, with each moment as epoch milliseconds, since the peers give `Date`s. */
function comparable(rows: unknown): string {
  return JSON.stringify(rows, function (this: Record<string, unknown>, key, written) {
    const value = this[key];
    if (value instanceof Date) return value.getTime();
    if (value instanceof Temporal.Instant) return value.epochMilliseconds;
    if (!(value instanceof Temporal.PlainDateTime)) return written;
    return value.toZonedDateTime("UTC").epochMilliseconds;
  });
}

/** Throws unless every contender gives the same rows, and as many as expected. */
export async function checkSame(contenders: Contenders<string>, count: number): Promise<void> {
  let first: string | undefined;
  for (const [name, work] of Object.entries(contenders)) {
    const rows = await work(7) as unknown[];
    ok(rows.length === count, `${name} gave ${rows.length} rows, not ${count}`);
    const text = comparable(rows);
    ok(text === (first ??= text), `${name} gave other rows`);
  }
}

/** The middle figure. */
export function median(figures: readonly number[]): number {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A time in the unit that suits it. */
export function duration(ms: number): string {
  const [figure, unit] = ms < 1 ? [ms * 1000, "µs"] : ms < 1000 ? [ms, "ms"] : [ms / 1000, "s"];
  return `${figure.toPrecision(3)} ${unit}`;
}

/** A figure in megabytes. */
export function megabytes(figure: number): string {
  return `${figure.toFixed(0)} MB`;
}

/**
 * Prints the median of the first contender beside that of each other one, with their ratio and,
 * where there is one, the highest ratio that meets the target.
 */
export function report<Name extends string>(
  work: string,
  samples: Samples<Name>,
  targets: Partial<Record<NoInfer<Name>, number>>,
  show: (figure: number) => string = duration,
): void {
  const [[name, ours], ...peers] = Object.entries<number[]>(samples);
  console.log(`${work}\n  ${name.padEnd(34)}${show(median(ours)).padStart(9)}`);
  for (const [peer, theirs] of peers) {
    const ratio = median(ours) / median(theirs);
    const target = targets[peer as Name];
    const verdict = target === undefined
      ? ""
      : `  target ${+target.toFixed(2)}×: ${ratio <= target ? "met" : "MISSED"}`;
    const figures = `${show(median(theirs)).padStart(9)}  ${ratio.toFixed(2).padStart(5)}×`;
    console.log(`  ${peer.padEnd(34)}${figures}${verdict}`);
  }
}

/** Checks that contenders give the same `count` rows, then times them and prints the ratios. */
export async function compare<Name extends string>(
  work: string,
  contenders: Contenders<Name>,
  options: Effort & { count: number; targets: Partial<Record<NoInfer<Name>, number>> },
): Promise<void> {
  await checkSame(contenders, options.count);
  report(work, await race(contenders, options), options.targets);
}
