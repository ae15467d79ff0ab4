import { sameData } from "../../../statement/compare/data.ts";
import type { SqlSite } from "../../../statement/compare/sql_sites.ts";
import {
  isName,
  nameOf,
  replaceTokens,
  sameSql,
  tokensOf,
} from "../../../statement/compare/sql_text.ts";
import { postgres } from "../../../statement/dialects/postgres.ts";
import type { Token } from "../../../statement/lexer/token.ts";
import { parseExpression, parseQuery } from "../../../statement/parser/mod.ts";
import { GdaError } from "../../../utils/errors.ts";
import type { SqlOwner } from "../../migrator.ts";
import { readTypeName } from "./type_names.ts";

function unqualified(sql: string, schema: string): string {
  if (!sql.includes(".")) return sql;
  const names = (at: number, tokens: readonly Token[]): boolean =>
    isName(tokens[at]) && tokens[at + 1]?.key === "." && nameOf(tokens[at], postgres) === schema;
  return replaceTokens(sql, postgres, (token, at, tokens) => {
    if (names(at, tokens) || names(at - 1, tokens)) return "";
    const isSequence = token.kind === "string" && tokens[at - 2]?.key === "NEXTVAL";
    if (isSequence && token.value.startsWith(`${schema}.`)) {
      return postgres.quoteString(token.value.slice(schema.length + 1));
    }
  });
}

/** A default without the cast to its column's own type that the server adds to a string. */
function uncast(sql: string, native: string, schema: string): string {
  const [value, cast, type] = tokensOf(sql, postgres);
  if (
    value?.kind !== "string" || cast?.key !== "::" || !/^[\w\s"[\]]+$/.test(sql.slice(type.start))
  ) return sql;
  const [given, own] = [sql.slice(type.start), native].map((text) => readTypeName(text, schema));
  const same = given.base === own.base && given.array === own.array && given.modifiers.length === 0;
  return same ? sql.slice(0, value.end) : sql;
}

function sameTree(
  a: string,
  b: string,
  parse: typeof parseExpression | typeof parseQuery,
): boolean {
  try {
    return sameData(parse(a, postgres), parse(b, postgres));
  } catch (error) {
    if (error instanceof GdaError) return false;
    throw error;
  }
}

/** Whether two texts mean the same by their tokens or their trees. */
export function equivalent(
  first: string,
  second: string,
  { role, column }: SqlSite,
  owner: SqlOwner,
  defaultSchema: string,
): boolean {
  const native = role === "default" && "table" in owner
    ? owner.table.columns.find(({ name }) => name === column)?.type.native
    : undefined;
  const [a, b] = [first, second].map((sql) => unqualified(sql, defaultSchema))
    .map((sql) => native === undefined ? sql : uncast(sql, native, defaultSchema));
  if (sameSql(a, b, postgres)) return true;
  if (role === "definition" || role === "bound" || role === "partition_by") return false;
  return sameTree(a, b, role === "query" ? parseQuery : parseExpression);
}
