import { sameData } from "../../../statement/compare/data.ts";
import type { SqlSite } from "../../../statement/compare/sql_sites.ts";
import { isName, replaceTokens, sameSql, tokensOf } from "../../../statement/compare/sql_text.ts";
import type { Dialect } from "../../../statement/dialects/types.ts";
import type { SqlOwner } from "../../migrator.ts";
import { sameDefinition } from "./definitions.ts";
import type { Facts } from "./facts.ts";

/** MySQL marks each string with the character set of the session that wrote it. */
export function withoutIntroducers(sql: string, dialect: Dialect): string {
  if (!sql.includes("_utf8")) return sql;
  return replaceTokens(
    sql,
    dialect,
    ({ key }, at, tokens) =>
      /^_UTF8(MB[34])?$/.test(key) && tokens[at + 1]?.kind === "string" ? "" : undefined,
  );
}

/** A partitioning's words and values, without what the server adds to it or drops from it. */
function partitioningWords(sql: string, dialect: Dialect): string[] {
  const tokens = tokensOf(sql, dialect);
  const lists = tokens.some(({ key }) => key === "PARTITION");
  const key = (at: number): string | undefined => tokens[at]?.key;
  const added = (at: number): boolean =>
    key(at) === "ENGINE" || key(at) === "STORAGE" || key(at) === "=" || key(at - 1) === "ENGINE" ||
    (key(at - 1) === "=" && key(at - 2) === "ENGINE") ||
    (key(at) === "PARTITIONS" && (lists || tokens[at + 1].value === "1")) ||
    (key(at - 1) === "PARTITIONS" && (lists || tokens[at].value === "1")) ||
    (key(at) === "(" && key(at + 1) === "MAXVALUE" && key(at + 2) === ")") ||
    (key(at) === ")" && key(at - 1) === "MAXVALUE" && key(at - 2) === "(");
  return tokens.filter((_, at) => !added(at)).map((token) =>
    isName(token) ? token.value.toUpperCase() : token.value
  );
}

/** A plain number's digits, whether or not it is in quotes or padded with zeros. */
function digitsOf(sql: string): string | undefined {
  const [, , sign, whole, fraction = ""] = /^('?)(-?)0*(\d+)(?:\.(\d*?)0*)?\1$/.exec(sql) ?? [];
  return whole && `${sign}${whole}.${fraction}`;
}

/** Whether the server's text is known to mean what the wanted one does. */
export function equivalent(
  found: string,
  wanted: string,
  { role, column }: SqlSite,
  owner: SqlOwner,
  facts: Facts,
): boolean {
  const { dialect } = facts;
  const [a, b] = [found, wanted].map((sql) => withoutIntroducers(sql, dialect));
  if (sameSql(a, b, dialect)) return true;
  if (role === "definition") return sameDefinition(found, wanted, facts);
  if (role === "partition_by") {
    return sameData(partitioningWords(a, dialect), partitioningWords(b, dialect));
  }
  const kind = role === "default" && "table" in owner &&
    owner.table.columns.find(({ name }) => name === column)?.type.kind;
  const numeric = /^(boolean|\w*int\w*|decimal|real|double)$/.test(kind || "");
  return numeric && digitsOf(a) !== undefined && digitsOf(a) === digitsOf(b);
}
