import { GdaError } from "./errors.ts";

/** The error for an address that cannot be used. */
export function invalidAddress(reason: string): GdaError {
  return new GdaError("invalid_url", `Cannot use the database's address: ${reason}`);
}

/** A port. The text is never shown, since a stray `/` in a password makes a port of its start. */
export function portOf(text: string | undefined): number | undefined {
  if (text === undefined || text === "") return undefined;
  if (/^\d{1,5}$/.test(text) && Number(text) > 0 && Number(text) < 65536) return Number(text);
  throw invalidAddress(
    "the port must be a number from 1 to 65535. In a password, write / as %2F, ? as %3F " +
      "and # as %23",
  );
}

/** An object without its undefined entries. */
export function defined(entries: Record<string, string | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(entries).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}
