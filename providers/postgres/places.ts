// PostgreSQL takes the type of a text or NULL parameter from its place. Some places give none, and
// the server then refuses a statement that would run with a literal, as in `$1 IS NULL`.

import type { Dialect } from "../../statement/dialects/types.ts";
import type { Token } from "../../statement/lexer/token.ts";
import { wordSet } from "../../utils/keywords.ts";
import { BoundedCache } from "../common/bounded_cache.ts";
import { tokensOf } from "../requests.ts";

/** A place that takes any value, one that takes any array, or a column that is written. */
export type Place = "any" | "array" | "column";

/** A statement in which no parameter stands both in an open place and in another. */
export interface Placed {
  readonly sql: string;
  /** For each placeholder that was added at the end, the index of the value that it repeats. */
  readonly repeats: readonly number[];
  /** The place of each value, by index. */
  readonly places: readonly (Place | undefined)[];
}

const TAKES_ANY = wordSet(`concat concat_ws format count num_nulls num_nonnulls to_json to_jsonb
  json_build_object jsonb_build_object json_build_array jsonb_build_array json_agg jsonb_agg
  json_object_agg jsonb_object_agg`);
const TAKES_ARRAY = wordSet(`unnest cardinality array_length array_lower array_upper array_ndims
  array_dims array_to_string array_to_json generate_subscripts`);
const BEFORE_CONDITION = wordSet("( , select where having on and or not when then else");
const CLAUSES = wordSet("values set select from where on returning");
const CACHED_LENGTH = 10_000;

const cache = new BoundedCache<Placed>(1000);

/** Each parameter, with its place. */
function usesOf(tokens: readonly Token[]): { token: Token; place: Place | undefined }[] {
  const uses: ReturnType<typeof usesOf> = [];
  /** The word before each open parenthesis. */
  const owners: string[] = [];
  const writes = /^(INSERT|UPDATE|MERGE)$/.test(tokens[0]?.key);
  let clause = "";
  const key = (at: number) => tokens[at]?.key ?? ",";
  const placeAt = (at: number): Place | undefined => {
    const [before, after, owner] = [key(at - 1), key(at + 1), owners.at(-1) ?? ""];
    const tested = /^(ISNULL|NOTNULL)$/.test(after) ||
      (after === "IS" && key(at + (key(at + 2) === "NOT" ? 3 : 2)) === "NULL");
    if (tested && BEFORE_CONDITION.has(before)) return "any";
    if (owners.length === 0) {
      const assigned = clause === "SET" && before === "=" && /^(SET|,)$/.test(key(at - 3));
      return writes && assigned && (after === "," || CLAUSES.has(after)) ? "column" : undefined;
    }
    if ((before !== "(" && before !== ",") || (after !== ")" && after !== ",")) return undefined;
    if (TAKES_ANY.has(owner)) return "any";
    if (TAKES_ARRAY.has(owner) && (before === "(" || owner === "UNNEST")) return "array";
    return writes && clause === "VALUES" && owners.length === 1 && /^(VALUES|,)$/.test(owner)
      ? "column"
      : undefined;
  };
  tokens.forEach((token, at) => {
    if (token.key === "(" || token.key === "[") owners.push(key(at - 2) === "." ? "" : key(at - 1));
    else if (token.key === ")" || token.key === "]") owners.pop();
    else if (token.parameter?.positional) uses.push({ token, place: placeAt(at) });
    else if (owners.length === 0 && CLAUSES.has(token.key)) clause = token.key;
  });
  return uses;
}

function find(sql: string, count: number, dialect: Dialect): Placed {
  const uses = usesOf(tokensOf(sql, dialect));
  const places: (Place | undefined)[] = [];
  const repeats: number[] = [];
  const renumbered = new Map<Token, number>();
  for (const [index, own] of Map.groupBy(uses, ({ token }) => Number(token.value) - 1)) {
    // The first use decides the type, and the others follow it.
    const { place } = own[0];
    if (own.every((use) => use.place === place)) places[index] = place;
    else if (place === "any" || place === "array") {
      const number = count + repeats.push(index);
      places[number - 1] = place;
      for (const use of own) if (use.place === place) renumbered.set(use.token, number);
    }
  }
  let text = "";
  let at = 0;
  for (const { token } of uses.filter(({ token }) => renumbered.has(token))) {
    text += `${sql.slice(at, token.start)}$${renumbered.get(token)}`;
    at = token.end;
  }
  return { sql: text + sql.slice(at), repeats, places };
}

/** Finds the places of a statement's `count` values. */
export function placesOf(sql: string, count: number, dialect: Dialect): Placed {
  if (sql.length > CACHED_LENGTH || dialect.lexical.backslashEscapes) {
    return find(sql, count, dialect);
  }
  return cache.get(sql) ?? cache.set(sql, find(sql, count, dialect));
}
