import type { SqlOwner } from "../../providers/migrator.ts";
import type { SqlSite } from "../../statement/compare/sql_sites.ts";
import { isName, tokensOf } from "../../statement/compare/sql_text.ts";
import type { Dialect } from "../../statement/dialects/types.ts";

const OF_COLUMNS: readonly SqlSite["role"][] = ["default", "generated", "condition", "key"];

/**
 * All that decides whether some expressions on a table mean the same: their texts, their place, and
 * the columns that they name. Many tables share a check or a default, and the server need only be
 * asked about one. There is no key if the answer may depend on more.
 */
export function questionKey(
  texts: readonly string[],
  { role, column }: SqlSite,
  owner: SqlOwner,
  dialect: Dialect,
): string | undefined {
  if (!("table" in owner) || !OF_COLUMNS.includes(role)) return undefined;
  const names = new Set(
    texts.flatMap((sql) => tokensOf(sql, dialect).filter(isName))
      .map(({ value }) => value.toLowerCase()),
  );
  if (names.has(owner.table.name.toLowerCase())) return undefined;
  // An engine may fold or cut other names in ways of its own.
  if ([...names].some((name) => !/^[ -~]{1,63}$/.test(name))) return undefined;
  const columns = owner.table.columns
    .filter(({ name }) => name === column || names.has(name.toLowerCase()))
    .map(({ name, type, charset, collation }) => [name, type, charset, collation]);
  return JSON.stringify([role, column, texts, columns]);
}
