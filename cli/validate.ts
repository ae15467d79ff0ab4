import { readArguments, usageError } from "./arguments.ts";
import { readCatalog, READING, READING_HELP } from "./catalogs.ts";
import { count, print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda validate FILE… [options]

Checks catalogs, with no database. A catalog is an .xml, .json, .sql or .ts file,
or a folder of .sql files.

Options:
${READING_HELP}

Examples:
  gda validate shop.xml
  gda validate schema/ --dialect postgres
`;

/** The options. */
export const OPTIONS = READING;

/** `gda validate`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals } = readArguments("validate", args, OPTIONS);
  if (options.help) return print(HELP), 0;
  if (positionals.length === 0) throw usageError("validate", "Expected a catalog file.");
  for (const file of positionals) {
    const catalog = await readCatalog("validate", file, options);
    const { tables, views } = catalog.model;
    catalog.notes.forEach(say);
    print(`${file} is valid: ${count(tables.length, "table")}, ${count(views.length, "view")}\n`);
  }
  return 0;
}
