/** What `gda check` and `gda types` share: a catalog, then files of queries. */

import { parseArgs } from "node:util";
import { DbCatalog } from "../catalog/mod.ts";
import type { DialectName } from "../statement/mod.ts";
import { GdaError } from "../utils/mod.ts";

/** The help for the options that both commands take. */
export const SHARED_HELP =
  `  --dialect NAME        sqlite, postgres, mysql or mariadb (default: the catalog's)
  --skip-unreadable     Pass over what an SQL catalog cannot read, such as a DO block
  -h, --help            Show this help`;

/** An error in a command's arguments. */
export function usageError(command: string, message: string): GdaError {
  return new GdaError("invalid_argument", `${message}. See "gda ${command} --help"`);
}

/** A command's options and positional arguments. */
export function readArguments(
  command: string,
  args: string[],
  own: Record<string, { type: "string" | "boolean"; short?: string }> = {},
): { values: Record<string, string | boolean | undefined>; positionals: string[] } {
  const options = {
    ...own,
    "dialect": { type: "string" },
    "skip-unreadable": { type: "boolean" },
    "help": { type: "boolean", short: "h" },
  } as const;
  try {
    return parseArgs({ args, allowPositionals: true, options });
  } catch (error) {
    throw usageError(command, (error as Error).message.split(/\.\s/)[0]);
  }
}

/** Reads the catalog, and says on standard error what reading passed over or assumed. */
export async function openCatalog(
  path: string,
  values: Record<string, unknown>,
): Promise<{ catalog: DbCatalog; dialect?: DialectName }> {
  const dialect = values.dialect as DialectName | undefined;
  const skipUnreadable = values["skip-unreadable"] === true;
  const catalog = await DbCatalog.fromFile(path, { dialect, skipUnreadable });
  for (const note of catalog.notes) console.error(note);
  return { catalog, dialect };
}
