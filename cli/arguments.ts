import { parseArgs } from "node:util";
import { didYouMean, GdaError } from "../utils/mod.ts";

/** What an option takes: nothing, one value, or a value each time that it is given. */
export type OptionKind = "switch" | "text" | "list";

type Value<K> = K extends "switch" ? boolean : K extends "text" ? string : string[];

/** A command's options by name. */
export type Options<S> = { readonly [Name in keyof S]?: Value<S[Name]> };

/** The options that have a letter, in any command. */
const LETTERS: Readonly<Record<string, string>> = { help: "h", output: "o", file: "f" };

/** An error in how a command was called. */
export function usageError(command: string, message: string): GdaError {
  return new GdaError("invalid_argument", `${message} See "gda ${command} --help".`);
}

/** Reads a command's arguments. Every command has `--help`. */
export function readArguments<const S extends Readonly<Record<string, OptionKind>>>(
  command: string,
  args: readonly string[],
  spec: S,
): { options: Options<S & { help: "switch" }>; positionals: string[] } {
  const kinds = new Map<string, OptionKind>(Object.entries({ ...spec, help: "switch" }));
  const { tokens, positionals } = parseArgs({
    args: [...args],
    options: Object.fromEntries([...kinds].map(([name, kind]) => [name, {
      type: kind === "switch" ? "boolean" as const : "string" as const,
      ...Object.hasOwn(LETTERS, name) && { short: LETTERS[name] },
    }])),
    strict: false,
    tokens: true,
  });
  const options: Record<string, boolean | string | string[]> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    const kind = kinds.get(name);
    if (!kind) {
      const known = [...kinds.keys()].map((each) => `--${each}`);
      throw usageError(command, `There is no option ${rawName}.${didYouMean(rawName, known)}`);
    }
    if (kind === "switch") {
      if (value !== undefined) throw usageError(command, `${rawName} takes no value.`);
      options[name] = true;
    } else if (value === undefined || (!inlineValue && value.startsWith("--"))) {
      throw usageError(command, `${rawName} needs a value.`);
    } else if (kind === "list") options[name] = [...options[name] as string[] ?? [], value];
    else if (name in options) throw usageError(command, `${rawName} is given twice.`);
    else options[name] = value;
  }
  return { options: options as Options<S & { help: "switch" }>, positionals };
}

/** An option's value, which must be one of some words. */
export function oneOf<const T extends string>(
  command: string,
  name: string,
  value: string | undefined,
  choices: readonly T[],
): T | undefined {
  const found = choices.find((choice) => choice === value?.toLowerCase());
  if (found || value === undefined) return found;
  throw usageError(command, `--${name} takes ${choices.join(", ")}, not "${value}".`);
}

/** An option's value, which must be a whole number. */
export function wholeNumber(command: string, name: string, value?: string): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw usageError(command, `--${name} takes a whole number, not "${value}".`);
}
