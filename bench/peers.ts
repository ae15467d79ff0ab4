// deno-lint-ignore-file no-import-prefix -- the peers are not dependencies of the package
/**
 * Kysely on `pg`. Peers are named by version here, not in `deno.json`, and the benchmarks run with
 * `--no-lock`, so that nothing of them reaches users.
 *
 * @module
 */

import { Kysely, PostgresDialect } from "npm:kysely@0.29.10";
import pg from "npm:pg@8.23.1";

export * from "npm:kysely@0.29.10";

/** Any tables, with any columns. */
export type Tables = Record<string, Record<string, unknown>>;

/** Opens Kysely with its default pool. */
export function kyselyOnPg(connectionString: string): Kysely<Tables> {
  return new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }) });
}
