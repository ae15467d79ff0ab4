/** What the catalog commands share: their options, and opening what their arguments name. */

import { DbCatalog, type ReadCatalogOptions } from "../catalog/mod.ts";
import { connect } from "../connect.ts";
import { oneOf, type Options, usageError } from "./arguments.ts";

/** The options that narrow a catalog's scope. */
export const SCOPE = { schema: "list", exclude: "list" } as const;

/** The options for reading a catalog file. */
export const READING = { "dialect": "text", "skip-unreadable": "switch" } as const;

/** The help for {@link SCOPE}. */
export const SCOPE_HELP = `  --schema NAME            Only this schema; may be repeated
  --exclude PATTERN        Leave matching objects alone, such as 'tmp_*'; may be repeated`;

/** The help for {@link READING}. */
export const READING_HELP =
  `  --dialect NAME           sqlite, postgres, mysql or mariadb, where no database says
  --skip-unreadable        Skip SQL whose effect cannot be read, such as a DO block`;

/** The scope that the options give. */
export function scopeOf(
  options: Options<typeof SCOPE>,
): { schemas?: string[]; exclude?: string[] } {
  return {
    ...options.schema && { schemas: options.schema },
    ...options.exclude && { exclude: options.exclude },
  };
}

/** The dialect that the options give. */
export function dialectOf(
  command: string,
  { dialect }: Options<typeof READING>,
): "sqlite" | "postgres" | "mysql" | "mariadb" | undefined {
  return oneOf(command, "dialect", dialect?.replace(/^postgresql$/i, "postgres"), [
    "sqlite",
    "postgres",
    "mysql",
    "mariadb",
  ]);
}

/** Reads a catalog file or folder. */
export function readCatalog(
  command: string,
  path: string,
  options: Options<typeof READING>,
): Promise<DbCatalog> {
  const reading: ReadCatalogOptions = {
    dialect: dialectOf(command, options),
    skipUnreadable: options["skip-unreadable"],
  };
  return DbCatalog.fromFile(path, reading);
}

/** Whether an argument names a database, by URL or DSN, and not a catalog. */
export async function namesDatabase(argument: string): Promise<boolean> {
  if (/^[a-z][\w+.-]+:/i.test(argument)) return true;
  if (/[\\/]|\.(xml|json|sql|ts)$/i.test(argument)) return false;
  return await Deno.stat(argument).then(() => false, () => true);
}

/** Reads a catalog from a file, a folder or a database. */
export async function catalogFrom(
  command: string,
  source: string,
  options: Options<typeof READING>,
): Promise<DbCatalog> {
  if (!await namesDatabase(source)) return await readCatalog(command, source, options);
  await using db = await connect(source, { create: false });
  return await DbCatalog.fromConnection(db);
}

/** A command's `[URL] FILE`. With no URL, the connection comes from the environment. */
export function urlAndFile(
  command: string,
  positionals: readonly string[],
): [string | undefined, string] {
  const [first, second] = positionals;
  if (positionals.length === 2) return [first, second];
  if (positionals.length === 1 && !/^[a-z][\w+.-]+:/i.test(first)) return [undefined, first];
  throw usageError(command, "Expected a database's URL and a catalog file.");
}
