import { checkQueries } from "../statement/mod.ts";
import { readArguments, usageError } from "./arguments.ts";
import { dialectOf, readCatalog, READING, READING_HELP } from "./catalogs.ts";
import { count, print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda check CATALOG FILE... [options]

Checks that the queries in .sql files, or in folders of them, fit the catalog.
Needs no database. Exits 1 if any does not.

Options:
${READING_HELP}

Examples:
  gda check shop.xml queries/
  gda check schema.sql reports.sql --dialect postgres
`;

/** The options. */
export const OPTIONS = READING;

/** `gda check`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals: [path, ...files] } = readArguments("check", args, OPTIONS);
  if (options.help) {
    print(HELP);
    return 0;
  }
  if (files.length === 0) throw usageError("check", "Expected a catalog and files of queries.");
  const catalog = await readCatalog("check", path, options);
  const dialect = dialectOf("check", options);
  const { checked, skipped, errors } = await checkQueries(files, catalog, { dialect });
  catalog.notes.forEach(say);
  for (const { message } of errors) say(message);
  const others = skipped > 0 ? `, and skipped ${count(skipped, "statement")} of other kinds` : "";
  const summary = `Checked ${count(checked, "statement")}${others}`;
  if (errors.length > 0) say(`${summary}: ${count(errors.length, "fault")}`);
  else print(`${summary}: no faults\n`);
  return errors.length > 0 ? 1 : 0;
}
