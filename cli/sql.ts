import { connect, type Connection } from "../connect.ts";
import { type ExportOptions, RowWriter } from "../data_model/mod.ts";
import { decodeText, readTextFile } from "../utils/mod.ts";
import { oneOf, readArguments, usageError } from "./arguments.ts";
import { count, print, say } from "./output.ts";

export const OPTIONS = {};
export const HELP = `Usage: gda sql [URL] [SQL] [-f FILE] [options]

Runs SQL from an argument, a file or standard input, and prints each result.
It stops at the first statement that fails.

Options:
  -f, --file FILE          A script to run
  --format FORMAT          table (the default), csv, json, ndjson or xml
  --exact                  In CSV, leave text that starts like a formula as it is

Examples:
  gda sql sqlite:shop.db "SELECT * FROM book" --format csv
  gda sql postgres://app@db/shop -f seed.sql
`;

async function runScript(
  db: Connection,
  text: string,
  file: string | undefined,
  writing: ExportOptions,
): Promise<void> {
  let [guarded, results] = [0, 0];
  const { changes } = await db.executeScript(text, {
    ...RowWriter.readOptions,
    file,
    rows: "array",
    onResult({ rows, columns }) {
      if (columns.length === 0) return;
      const writer = new RowWriter(columns, writing);
      const gap = results++ > 0 && writing.format === "table" ? "\n" : "";
      print(gap + writer.write(rows as unknown[][]) + writer.end());
      guarded += writer.guarded;
    },
  });
  if (guarded > 0) {
    say(
      `${
        count(guarded, "cell")
      } that began like a formula got a leading '. --exact leaves them as they are.`,
    );
  }
  if (changes > 0) say(`${count(changes, "row")} changed`);
}

/** `gda sql`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals } = readArguments("sql", args, {
    file: "text",
    format: "text",
    exact: "switch",
  });
  if (options.help) return print(HELP), 0;
  // A lone argument with a space in it is SQL, for the database that the environment names.
  const onlySql = positionals.length === 1 && /^[^:]*\s/.test(positionals[0]);
  const [url, given, extra] = onlySql ? [undefined, positionals[0]] : positionals;
  if (extra !== undefined) throw usageError("sql", "Expected the SQL as one argument, in quotes.");
  if (given !== undefined && options.file !== undefined) {
    throw usageError("sql", "Expected SQL or a file, not both.");
  }
  const format =
    oneOf("sql", "format", options.format, ["table", "csv", "json", "ndjson", "xml"]) ?? "table";
  const file = options.file === "-" ? undefined : options.file;
  if (given === undefined && file === undefined && Deno.stdin.isTerminal()) {
    throw usageError("sql", "Expected some SQL.");
  }
  const text = given ??
    (file === undefined
      ? decodeText(await new Response(Deno.stdin.readable).bytes(), "standard input")
      : await readTextFile(file));
  await using db = await connect(url);
  await runScript(db, text, file, { format, exact: options.exact });
  return 0;
}
