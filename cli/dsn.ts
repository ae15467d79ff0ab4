import { basename, dirname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { connect, defineDsn, type Dsn, GdaError, listDsns, removeDsn } from "../connect.ts";
import { formatConnectionParameters } from "../utils/mod.ts";

const USAGE = `Usage:
  gda dsn [list] [--json]
  gda dsn define NAME ADDRESS [--user NAME] [--password-stdin] [--description TEXT]
  gda dsn remove NAME

ADDRESS is a URL, or a connection string such as "PostgreSQL://DB_NAME=shop;HOST=db".
A data source's name can stand wherever a command takes a URL.

  --config FILE   use this file in place of libgda's own`;

const OPTIONS = {
  "config": { type: "string" },
  "description": { type: "string" },
  "help": { type: "boolean", short: "h" },
  "json": { type: "boolean" },
  "password-stdin": { type: "boolean" },
  "user": { type: "string" },
} as const;

function usageError(reason: string): GdaError {
  return new GdaError("invalid_argument", `${reason}. See "gda dsn --help"`);
}

const KEY_STRING = /^[^:]*:\/\/((?:[^@;/?]*@)?\s*[A-Z_]+\s*=.*)$/s;

/** A source's address without its password. */
async function shown({ provider, connectionString }: Dsn): Promise<string> {
  const isUrl = /^(\w+:\/\/|sqlite:)/i.test(connectionString);
  try {
    return (await connect(isUrl ? connectionString : `${provider}://${connectionString}`, {
      open: false,
    })).url;
  } catch {
    return `${provider}://…`;
  }
}

async function list(file: string | undefined, asJson: boolean): Promise<void> {
  const rows = await Promise.all((await listDsns({ file })).map(async (dsn) => (
    { name: dsn.name, address: await shown(dsn), description: dsn.description ?? "" }
  )));
  if (asJson) return console.log(JSON.stringify(rows, undefined, 2));
  if (rows.length === 0) console.error("No data sources are defined.");
  const width = (key: "name" | "address") => Math.max(...rows.map((row) => row[key].length));
  for (const { name, address, description } of rows) {
    const line = `${name.padEnd(width("name"))}  ${
      address.padEnd(width("address"))
    }  ${description}`;
    console.log(line.trimEnd().replace(/\p{Cc}/gu, " "));
  }
}

/** An SQLite file as libgda's keys, with a full path so that the name works from any folder. */
function fileKeys(url: string): string | undefined {
  const [, slashes, written] = /^sqlite:(\/\/)?([^?]+)$/i.exec(url) ?? [];
  if (written === undefined || written === ":memory:") return undefined;
  const path = resolve(slashes ? decodeURIComponent(written) : written);
  const keys = { DB_DIR: dirname(path), DB_NAME: basename(path), APPEND_DB_EXTENSION: "FALSE" };
  return formatConnectionParameters(keys);
}

/** Runs `gda dsn`, and gives its exit code. */
export async function dsnCommand(args: string[]): Promise<number> {
  let parsed;
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw usageError((error as Error).message.split(". ")[0]);
  }
  const { values, positionals: [action = "list", ...rest] } = parsed;
  const file = values.config;
  if (values.help) {
    console.log(USAGE);
  } else if (action === "list" && rest.length === 0) {
    await list(file, values.json === true);
  } else if (action === "remove" && rest.length === 1) {
    if (!await removeDsn(rest[0], { file })) {
      throw new GdaError(
        "invalid_argument",
        `Cannot remove "${rest[0]}": you have no such data source`,
      );
    }
  } else if (action === "define" && rest.length === 2) {
    const [name, address] = rest;
    if (!/^(\w+:\/\/|sqlite:)/i.test(address)) {
      throw usageError("ADDRESS must begin with its engine");
    }
    const { provider } = await connect(address, { open: false });
    const password = values["password-stdin"]
      ? { PASSWORD: (await new Response(Deno.stdin.readable).text()).replace(/\r?\n$/, "") }
      : undefined;
    const auth = formatConnectionParameters({
      ...values.user && { USERNAME: values.user },
      ...password,
    });
    await defineDsn({
      name,
      provider: provider.name,
      connectionString: KEY_STRING.exec(address)?.[1] ?? fileKeys(address) ?? address,
      auth: auth || undefined,
      description: values.description,
    }, { file });
  } else {
    throw usageError("Expected list, define NAME ADDRESS, or remove NAME");
  }
  return 0;
}
