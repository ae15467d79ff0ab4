/**
 * The `gda` command. Run it with `--help`.
 *
 * @module
 */

import { didYouMean, GdaError } from "../utils/mod.ts";
import { COMMANDS } from "./commands.ts";
import { print, say } from "./output.ts";

// A packed tarball has no deno.json to read this from. A test keeps the two the same.
const VERSION = "0.1.0";

const HELP = `Usage: gda COMMAND [arguments]

Commands:
${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(13)}${summary}`).join("\n")}

A URL is sqlite:FILE, postgres://USER@HOST/DATABASE, mysql://USER@HOST/DATABASE
or the name of a DSN. Where it is left out, DATABASE_URL is used, which keeps a
password out of the process list.

"gda COMMAND --help" gives a command's options, and "gda --version" the version.
`;

async function run([name, ...args]: string[]): Promise<number> {
  if (name === "help" && args.length > 0) return await run([args[0], "--help"]);
  if (name === "--version" || name === "-V") return print(`gda ${VERSION}\n`), 0;
  if (name === "--help" || name === "-h" || name === "help") return print(HELP), 0;
  if (name === undefined) return say(HELP), 1;
  const command = COMMANDS.get(name);
  if (command) return await (await command.load()).run(args);
  // It may be a URL in the wrong place, with a password in it.
  const shown = /^[\w-]+$/.test(name) ? ` "${name}"` : " of that name";
  const message = `There is no command${shown}.${
    didYouMean(name, COMMANDS.keys())
  } See "gda --help".`;
  throw new GdaError("invalid_argument", message);
}

/** Runs the command with these arguments, and gives its exit code. It throws nothing. */
export async function main(args: string[]): Promise<number> {
  try {
    return await run(args);
  } catch (error) {
    say(`error: ${error instanceof Error ? error.message : error}`);
    if (!(error instanceof GdaError && error.code === "destructive_change")) return 1;
    say("Give consent with --allow-destructive, or for one object with --allow NAME.");
    return 3;
  }
}

if (import.meta.main) Deno.exit(await main(Deno.args));
