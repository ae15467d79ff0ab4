/** What an engine's values cannot be, beyond the bounds of their types. */
export interface Limits {
  /** The engine's name, for messages. */
  readonly engine: string;
  /** Text cannot hold a NUL character. */
  readonly noNul?: boolean;
  readonly noNaN?: boolean;
  readonly noInfinity?: boolean;
  /** A decimal is stored as a 64-bit integer or float. */
  readonly decimalsAreFloats?: boolean;
  /** Dates and times are stored as text, so that any text is kept. */
  readonly datesAreText?: boolean;
  /** JSON is stored parsed, with its numbers as these. */
  readonly parsesJson?: "decimals" | "floats";
  readonly firstYear?: number;
  /** The first and last instant, in UTC. */
  readonly instants?: readonly [string, string];
}

/** A value that does not fit. The message completes a sentence that starts with the value. */
export class Misfit extends Error {
  /** `instead` is a type that would hold the value. */
  constructor(reason: string, readonly instead?: string) {
    super(reason);
  }
}
