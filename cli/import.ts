import { parseArgs } from "node:util";
import { connect } from "../connect.ts";
import { importFile, type ImportOptions } from "../data_model/mod.ts";
import { GdaError } from "../utils/mod.ts";

const HELP = `Usage: gda import URL TABLE FILE [options]

Loads CSV, JSON, NDJSON or libgda's data XML into a table: every row, or none.
Columns are matched by name. TABLE may be SCHEMA.TABLE, and FILE may be - for
standard input.

Options:
  --create              Make the table if it does not exist
  --ignore-unknown      Leave out the file's columns that the table lacks
  --format FORMAT       csv, json, ndjson or xml
  --encoding NAME       Such as windows-1251; UTF-8, UTF-16 and Windows-1252 are found
  --delimiter CHAR      The character between cells, or "tab"
  --no-header           The cells fill the table's columns in order
  --date-order ORDER    dmy or mdy, for dates such as 03/04/2025
  --decimal MARK        . or , for numbers such as 1,234
  --time-zone ZONE      The zone of timestamps with no offset (default UTC)
  --null TEXT           A text that means NULL, such as n/a
  --trim                Drop the white space around text
  -h, --help            Show this help`;

const TEXT = { type: "string" } as const;
const SWITCH = { type: "boolean" } as const;

function usageError(message: string): GdaError {
  return new GdaError("invalid_argument", `${message}. See "gda import --help"`);
}

function readArguments(args: string[]) {
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        "create": SWITCH,
        "ignore-unknown": SWITCH,
        "format": TEXT,
        "encoding": TEXT,
        "delimiter": TEXT,
        "no-header": SWITCH,
        "date-order": TEXT,
        "decimal": TEXT,
        "time-zone": TEXT,
        "null": TEXT,
        "trim": SWITCH,
        "help": { ...SWITCH, short: "h" },
      },
    });
  } catch (error) {
    throw usageError((error as Error).message.split(/\.\s/)[0]);
  }
}

/** `book`, `shop.book` or `"a.b"`. The name is as people type it, so it may hold spaces. */
function tableName(text: string): { schema?: string; name: string } {
  const part = String.raw`("(?:[^"]|"")+"|[^."]+)`;
  const [, schema, name = text] = new RegExp(`^(?:${part}\\.)?${part}$`).exec(text) ?? [];
  const bare = (id: string) => id.replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"'));
  return { schema: schema && bare(schema), name: bare(name) };
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** `gda import`. Gives the exit code. */
export async function importCommand(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args);
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  if (positionals.length !== 3) throw usageError("Expected a URL, a table and a file");
  const [url, table, file] = positionals;
  const options = {
    create: values.create,
    ignoreUnknown: values["ignore-unknown"],
    format: values.format,
    encoding: values.encoding,
    delimiter: values.delimiter?.replace(/^(tab|\\t)$/, "\t"),
    header: !values["no-header"],
    dateOrder: values["date-order"]?.toLowerCase(),
    decimal: values.decimal,
    timeZone: values["time-zone"],
    nullText: values.null,
    trim: values.trim,
  } as ImportOptions;

  await using db = await connect(url, { create: values.create ?? false });
  const source = file === "-" ? Deno.stdin.readable : file;
  const result = await importFile(db, tableName(table), source, options);
  if (result.skippedLines > 0) {
    console.error(`Skipped ${count(result.skippedLines, "line")} above the header`);
  }
  if (result.ignoredColumns.length > 0) {
    console.error(
      `Left out: ${result.ignoredColumns.map((name) => JSON.stringify(name)).join(", ")}`,
    );
  }
  console.log(`Imported ${count(result.rows, "row")} into ${table}`);
  return 0;
}
