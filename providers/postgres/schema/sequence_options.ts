import type { SequenceOptions } from "../../../statement/schema/model.ts";
import { compact } from "../../../statement/schema/names.ts";

const BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n };

/** Every option of a sequence of this integer type, with the server's choice where it has none. */
export function fullSequence(options: SequenceOptions, type = "bigint"): Required<SequenceOptions> {
  const number = (text: string | undefined, otherwise: bigint | string): string =>
    `${BigInt(text?.replaceAll("_", "") ?? otherwise)}`;
  const limit = 1n << (BITS[type] ?? 63n);
  const increment = number(options.increment, 1n);
  const falls = increment.startsWith("-");
  const min = number(options.min, falls ? -limit : 1n);
  const max = number(options.max, falls ? -1n : limit - 1n);
  const start = number(options.start, falls ? max : min);
  return { start, increment, min, max, cache: number(options.cache, 1n), cycle: !!options.cycle };
}

/** The options that differ from the server's choice. */
export function plainSequence(options: SequenceOptions, type?: string): SequenceOptions {
  const { start, increment, min, max, cache, cycle } = fullSequence(options, type);
  const usual = fullSequence({ increment }, type);
  return compact<SequenceOptions>({
    start: start !== fullSequence({ increment, min, max }, type).start && start,
    increment: increment !== "1" && increment,
    min: min !== usual.min && min,
    max: max !== usual.max && max,
    cache: cache !== "1" && cache,
    cycle,
  });
}
