// libgda's words for ours.

export const OPERATORS: ReadonlyMap<string, string> = new Map([
  ..."AND OR = < > <= >= || + - * / % & |".split(" ").map((symbol) => [symbol, symbol] as const),
  ...Object.entries({
    "<>": "!=",
    "IS NOT DISTINCT FROM": "IS",
    "~": "RE",
    "~*": "CI_RE",
    "!~": "!RE",
    "!~*": "!CI_RE",
  }),
]);

export const ISOLATION_LEVELS: ReadonlyMap<string, string> = new Map(Object.entries({
  "READ COMMITTED": "COMMITTED_READ",
  "READ UNCOMMITTED": "UNCOMMITTED_READ",
  "REPEATABLE READ": "REPEATABLE_READ",
  SERIALIZABLE: "SERIALIZABLE",
}));

export const TRANSACTION_TYPES: readonly string[] =
  "BEGIN COMMIT ROLLBACK SAVEPOINT ROLLBACK_SAVEPOINT DELETE_SAVEPOINT".split(" ");

/** Our word for one of libgda's. */
export function ours(table: ReadonlyMap<string, string>, theirs: unknown): string | undefined {
  return [...table].find(([, word]) => word === theirs)?.[0];
}
