import { checkQueries } from "../statement/mod.ts";
import { openCatalog, readArguments, SHARED_HELP, usageError } from "./query_arguments.ts";

const HELP = `Usage: gda check CATALOG FILE... [options]

Checks that the queries in .sql files, or in folders of them, fit the catalog.
Needs no database. Exits 1 if any does not.

Options:
${SHARED_HELP}`;

const count = (number: number, noun: string) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** `gda check`. Gives the exit code. */
export async function checkCommand(args: string[]): Promise<number> {
  const { values, positionals: [path, ...files] } = readArguments("check", args);
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (files.length === 0) throw usageError("check", "Expected a catalog and files of queries");
  const { catalog, dialect } = await openCatalog(path, values);
  const { checked, skipped, errors } = await checkQueries(files, catalog, { dialect });
  for (const { message } of errors) console.error(message);
  const others = skipped > 0 ? `, and skipped ${count(skipped, "statement")} of other kinds` : "";
  const summary = `Checked ${count(checked, "statement")}${others}`;
  if (errors.length > 0) console.error(`${summary}: ${count(errors.length, "fault")}`);
  else console.log(`${summary}: no faults`);
  return errors.length > 0 ? 1 : 0;
}
