import type { Dialect } from "../dialects/types.ts";
import type { QualifiedName } from "../schema/model.ts";
import { isName, nameOf, tokensOf } from "./sql_text.ts";

/** A name that SQL text may depend on. Tables, views, sequences and types share one `space`. */
export interface Mention extends QualifiedName {
  /** The kind of name. */
  readonly space: "relation" | "routine" | "collation";
}

const BEFORE_RELATION = new Set(
  ["FROM", "JOIN", "ONLY", "INTO", "UPDATE", "TABLE", "SETOF", "RETURNS", "USING", "::"],
);
const AFTER_FROM = new Set(
  ["SELECT", "WHERE", "GROUP", "HAVING", "WINDOW", "ORDER", "LIMIT", "SET", "RETURNING", ";"],
);

/** What a parenthesis holds: a list of tables, the inside of a CAST, or anything else. */
type Context = "from" | "cast" | "other";

/**
 * The objects that SQL text names, found from its tokens so that no syntax is beyond it. It may
 * name too many: a common table expression looks like a table.
 */
export function mentionsOf(sql: string, dialect: Dialect): Mention[] {
  const tokens = tokensOf(sql, dialect);
  const found: Mention[] = [];
  const open: Context[] = ["other"];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const before = tokens[at - 1]?.key ?? "";
    const context = open.at(-1);
    const startsTable = BEFORE_RELATION.has(before) ||
      (context === "from" && (before === "," || before === "("));
    if (token.key === "(") {
      open.push(before === "CAST" ? "cast" : context === "from" && startsTable ? "from" : "other");
    } else if (token.key === ")") {
      if (open.length > 1) open.pop();
    } else if (token.key === "FROM" || token.key === "JOIN") {
      open[open.length - 1] = "from";
    } else if (AFTER_FROM.has(token.key)) {
      open[open.length - 1] = "other";
    } else if (token.kind === "string") {
      const names = before === "(" && /^(NEXT|CURR|SET)VAL$/.test(tokens[at - 2]?.key ?? "");
      if (names || tokens[at + 2]?.key === "REGCLASS") {
        found.push(...typeMentions(token.value, dialect));
      }
    } else if (isName(token) && !BEFORE_RELATION.has(token.key)) {
      let schema: string | undefined;
      while (tokens[at + 1]?.key === "." && isName(tokens[at + 2])) {
        schema = nameOf(tokens[at], dialect);
        at += 2;
      }
      const name = nameOf(tokens[at], dialect);
      const next = tokens[at + 1];
      if (before === "COLLATE") found.push({ space: "collation", schema, name });
      if (next?.key === "(") found.push({ space: "routine", schema, name });
      if (startsTable || next?.kind === "string" || (before === "AS" && context === "cast")) {
        found.push({ space: "relation", schema, name });
      }
    }
  }
  return found;
}

/** The type or relation that a text starts with: `shop.mood[]` gives `mood` in `shop`. */
export function typeMentions(text: string, dialect: Dialect): Mention[] {
  if (/^\w+$/.test(text)) return [{ space: "relation", name: dialect.foldIdentifier(text) }];
  if (/['$]|\/\*/.test(text.replace(/"[^"]*"/g, "")) || text.split('"').length % 2 === 0) return [];
  const [first, dot, second] = tokensOf(text, dialect);
  if (!isName(first)) return [];
  return dot?.key === "." && isName(second)
    ? [{ space: "relation", schema: nameOf(first, dialect), name: nameOf(second, dialect) }]
    : [{ space: "relation", name: nameOf(first, dialect) }];
}

/** Whether a query takes columns without naming them. */
export function takesAllColumns(sql: string, dialect: Dialect): boolean {
  return tokensOf(sql, dialect).some((token, at, tokens) =>
    token.key === "NATURAL" || token.key === "TABLE" ||
    (token.key === "*" && /^(SELECT|DISTINCT|ALL|RETURNING|[,.])$/.test(tokens[at - 1]?.key)) ||
    (token.key === "*" && tokens[at + 1]?.key === "FROM")
  );
}

/** Items after those that they need, and otherwise in the order given. A cycle is cut anywhere. */
export function inDependencyOrder<T>(items: Iterable<T>, needs: (item: T) => Iterable<T>): T[] {
  const sorted: T[] = [];
  const seen = new Set<T>();
  const stack: { item: T; rest: Iterator<T> }[] = [];
  const enter = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    stack.push({ item, rest: needs(item)[Symbol.iterator]() });
  };
  for (const item of items) {
    enter(item);
    while (stack.length > 0) {
      const next = stack.at(-1)!.rest.next();
      if (next.done) sorted.push(stack.pop()!.item);
      else enter(next.value);
    }
  }
  return sorted;
}
