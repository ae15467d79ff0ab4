import type { SessionRequest, Sql } from "../providers/types.ts";
import type { Dialect } from "../statement/dialects/types.ts";
import { compileQuery } from "../statement/parameters/compile.ts";
import { SqlSource } from "../statement/template.ts";
import { invalid } from "./arguments.ts";

/** A statement with the dialect's placeholders, and NULL for each, since no values are known. */
export function withoutValues(sql: Sql, dialect: Dialect): SessionRequest {
  const query = sql instanceof SqlSource ? sql.toQuery(dialect) : { text: sql, values: [] };
  const { text, slots, keywords, statements } = compileQuery(
    query.text,
    dialect,
    query.values.length > 0,
  );
  if (statements !== 1) throw invalid(`Cannot prepare ${statements} statements as one`);
  const values: null[] = [];
  const placeholder = () =>
    dialect.placeholder === "?" ? (values.push(null), "?") : `$${values.push(null)}`;
  const written = new Map<object, string>();
  let result = "";
  let at = 0;
  for (const { start, end, spec, width, whole, hole } of slots) {
    // A name that is used twice has one number, so that the server infers one type for it.
    const known = dialect.placeholder !== "?" && hole === -1 && width <= 1 && written.get(spec);
    const item = width > 1
      ? `(${Array.from({ length: width }, placeholder)})`
      : known || placeholder();
    written.set(spec, item);
    result += `${text.slice(at, start)} ${whole?.parenthesised === false ? `(${item})` : item} `;
    at = end;
  }
  return { sql: result + text.slice(at), values, keywords, read: { rows: "array" } };
}
