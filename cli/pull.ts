import { DbCatalog } from "../catalog/mod.ts";
import { connect } from "../connect.ts";
import { oneOf, readArguments, usageError } from "./arguments.ts";
import { SCOPE, SCOPE_HELP, scopeOf } from "./catalogs.ts";
import { count, print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda pull [URL] [-o FILE] [options]

Writes a database's schema as a catalog. The database is not changed.

Options:
  -o, --output FILE        The file to write: .xml, .json, .sql or .ts
  --format FORMAT          xml, json, sql or ts; XML goes to standard output by default
${SCOPE_HELP}

Examples:
  gda pull sqlite:shop.db -o shop.xml
  gda pull postgres://app@db/shop --exclude 'audit_*' --format sql
`;

/** The options. */
export const OPTIONS = {
  output: "text",
  format: "text",
  ...SCOPE,
} as const;

/** `gda pull`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals } = readArguments("pull", args, OPTIONS);
  if (options.help) return print(HELP), 0;
  if (positionals.length > 1) throw usageError("pull", "Expected one URL; the file goes after -o.");
  const format = oneOf("pull", "format", options.format, ["xml", "json", "sql", "ts"]);
  await using db = await connect(positionals[0], { create: false });
  const catalog = await DbCatalog.fromConnection(db, { scope: scopeOf(options) });
  if (options.output === undefined) print(await catalog.toText(format));
  else await catalog.writeFile(options.output, { format });
  catalog.notes.forEach(say);
  if (options.output !== undefined) {
    say(
      `Wrote ${count(catalog.tables.length, "table")} and ${
        count(catalog.views.length, "view")
      } to ${options.output}`,
    );
  }
  return 0;
}
