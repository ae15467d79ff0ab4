import { invalidAddress } from "../../utils/addresses.ts";
import { didYouMean } from "../../utils/suggest.ts";
import type { Address, Feature } from "../types.ts";

type Parameters = Address["parameters"];

/** What all three built-in engines can do. */
export const COMMON_FEATURES: readonly Feature[] = [
  "aggregates",
  "asyncExecution",
  "blobs",
  "indexes",
  "savepoints",
  "savepointsRemove",
  "sql",
  "transactions",
  "triggers",
  "views",
];

/** Refuses a URL parameter that nothing reads, since a misspelt `sslmode` must not pass. */
export function checkParameters(parameters: Parameters, known: readonly string[]): void {
  const unknown = Object.keys(parameters).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const names = Object.keys(parameters);
  if (names.slice(0, names.indexOf(unknown)).includes("password")) {
    throw invalidAddress(
      "a parameter after the password is unknown. In a password, write & as %26",
    );
  }
  const hint = didYouMean(unknown, known) || ` Expected one of ${known.join(", ")}`;
  throw invalidAddress(`the parameter "${unknown}" is unknown.${hint}`);
}

/** One of a fixed set of words. */
export function choice<T extends string>(name: string, value: string, words: readonly T[]): T {
  if (words.includes(value as T)) return value as T;
  throw invalidAddress(`${name} is "${value}", but must be one of ${words.join(", ")}`);
}

/** A parameter that is true or false. */
export function flagParameter(parameters: Parameters, name: string): boolean | undefined {
  const value = parameters[name]?.toLowerCase();
  const words = ["true", "on", "1", "false", "off", "0"];
  return value === undefined ? undefined : words.indexOf(choice(name, value, words)) < 3;
}

/** A parameter that is a whole number. */
export function numberParameter(parameters: Parameters, name: string): number | undefined {
  const value = parameters[name];
  if (value === undefined) return undefined;
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw invalidAddress(`${name} is "${value}", but must be a whole number`);
}

/** A boolean of a libgda connection string, which is true when it begins with `t`. */
export function isTrueKey(value: string | undefined): boolean {
  return /^[t1]/i.test(value ?? "");
}

/** The `DB_NAME` that every libgda connection string needs. */
export function requiredName(name: string | undefined): string {
  if (name) return name;
  throw invalidAddress("the connection string has no DB_NAME");
}
