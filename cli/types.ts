import { generateTypes } from "../statement/mod.ts";
import { GdaError } from "../utils/mod.ts";
import { readArguments, usageError } from "./arguments.ts";
import { dialectOf, readCatalog, READING, READING_HELP } from "./catalogs.ts";
import { print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda types CATALOG [FILE...] [options]

Writes TypeScript: a row type for each table and view, and a function for each
query in the .sql files or folders that follows a line such as
"-- name: booksByAuthor :many". Needs no database.

Options:
  -o, --output FILE        Where to write (default: standard output)
  --check                  Write nothing, and exit 1 if the output file is out of date
  --import SPECIFIER       Where the functions import from (default: @gda/gda)
${READING_HELP}

Examples:
  gda types shop.xml -o rows.ts
  gda types shop.xml queries/ -o queries.ts --dialect postgres --check
`;

/** The options. */
export const OPTIONS = { ...READING, output: "text", check: "switch", import: "text" } as const;

function fileError(action: string, path: string, cause: unknown): GdaError {
  const reason = (cause as Error).message.replace(/ \(os error.*/s, "");
  return new GdaError("file_error", `Cannot ${action} "${path}": ${reason}`, { cause });
}

async function readIfThere(path: string): Promise<string | undefined> {
  try {
    // A checkout on Windows may have changed the line ends.
    return (await Deno.readTextFile(path)).replaceAll("\r\n", "\n");
  } catch (cause) {
    if (!(cause instanceof Deno.errors.NotFound)) throw fileError("read", path, cause);
  }
}

/** `gda types`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals: [path, ...queries] } = readArguments("types", args, OPTIONS);
  const { output, import: importFrom } = options;
  if (options.help) {
    print(HELP);
    return 0;
  }
  if (path === undefined) throw usageError("types", "Expected a catalog.");
  if (options.check && output === undefined) throw usageError("types", "--check needs --output.");
  const catalog = await readCatalog("types", path, options);
  const dialect = dialectOf("types", options);
  const code = await generateTypes(catalog, { queries, dialect, importFrom });
  catalog.notes.forEach(say);
  if (output === undefined) {
    print(code);
    return 0;
  }
  const old = await readIfThere(output);
  if (old === code.replaceAll("\r\n", "\n")) return 0;
  if (options.check) {
    say(`"${output}" is out of date: run gda types without --check`);
    return 1;
  }
  if (old?.trim() && !old.includes(code.slice(0, code.indexOf(".")))) {
    throw new GdaError("file_error", `Cannot replace "${output}": gda types did not write it`);
  }
  await Deno.writeTextFile(output, code).catch((cause) => {
    throw fileError("write", output, cause);
  });
  return 0;
}
