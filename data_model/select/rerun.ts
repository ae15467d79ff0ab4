import type { Params } from "../../providers/types.ts";
import { lookUp, ParameterSource } from "../../statement/parameters/bind.ts";
import { describeValue } from "../../utils/values.ts";
import type { DataColumn } from "../column.ts";
import { agree, type RowValues } from "../rows.ts";
import type { Clauses } from "./clauses.ts";

/** The query's own parameters as they are now, and any others as they are when they are used. */
export function frozenParameters(query: Clauses, params: Params | undefined): Params | undefined {
  if (params === undefined || Array.isArray(params)) return params?.slice();
  if (params instanceof ParameterSource) params.checkBeforeUse();
  const own = new Map<string, unknown>();
  for (const { parameter } of query.tokens) {
    if (parameter) own.set(parameter.name, lookUp(params, parameter.name));
  }
  return new (class extends ParameterSource {
    valueFor(name: string): unknown {
      return own.has(name) ? own.get(name) : lookUp(params, name);
    }
  })();
}

/** The new rows, frozen. One that equals an old row is that same row, so edits held for it stand. */
export function keepUnchanged(
  old: readonly RowValues[],
  fresh: readonly RowValues[],
  columns: readonly DataColumn[],
): RowValues[] {
  if (old.length === 0) return fresh.map((row) => Object.freeze(row));
  const textOf = (row: RowValues) =>
    row.map((value) => typeof value === "string" ? value : describeValue(value)).join("\0");
  const unused = Map.groupBy(old.toReversed(), textOf);
  return fresh.map((row) => {
    const alike = unused.get(textOf(row));
    const isSame = alike?.length && row.every((_, at) => agree(row, alike.at(-1)!, columns, at));
    return isSame ? alike.pop()! : Object.freeze(row);
  });
}
