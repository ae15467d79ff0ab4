import type { Sql } from "../../providers/types.ts";
import type { Dialect } from "../../statement/dialects/types.ts";
import { tokenize } from "../../statement/lexer/lexer.ts";
import { HOLE, type Token } from "../../statement/lexer/token.ts";
import { sql, SqlFragment } from "../../statement/template.ts";

/** What can follow a statement's table, or its WHERE clause. */
const AFTER_TABLE = new Set([
  "WHERE",
  "ORDER",
  "LIMIT",
  "OFFSET",
  "FETCH",
  "FOR",
  "LOCK",
  "RETURNING",
  ";",
]);

/** A statement cut at its top-level WHERE. The pieces keep its exact text and its values. */
export class Clauses {
  /** The text, with a NUL for each of a template's values. */
  readonly text: string;
  /** Every token but the end. */
  readonly tokens: readonly Token[];
  /** The statement's verb in upper case, after any WITH. */
  readonly verb: string;
  /** Everything before WHERE, ORDER BY, LIMIT and their like. */
  readonly head: SqlFragment;
  /** The condition after WHERE. */
  readonly where?: SqlFragment;
  /** What follows the head or the condition. */
  readonly tail: SqlFragment;
  readonly #values: readonly unknown[];

  constructor(source: Sql, dialect: Dialect) {
    const query = typeof source === "string"
      ? { text: source, values: [] }
      : source.toQuery(dialect);
    this.text = query.text;
    this.#values = query.values;
    this.tokens = tokenize(query.text, dialect).slice(0, -1);
    let depth = 0;
    const top = this.tokens.filter(({ key }, at) => {
      depth += key === "(" ? 1 : key === ")" ? -1 : 0;
      return depth === 0 && this.tokens[at - 1]?.key !== ".";
    });
    const verbs = /^(SELECT|INSERT|REPLACE|UPDATE|DELETE|MERGE)$/;
    const verb = top[0]?.key === "WITH" ? top.find(({ key }) => verbs.test(key)) : top[0];
    this.verb = verb?.key ?? "";
    // SQLite lets a column be named `offset` or `lock`, so a SELECT's clauses count from its FROM.
    const from = this.verb === "SELECT" ? top.findLastIndex(({ key }) => key === "FROM") : 0;
    const where = top.findIndex(({ key }) => key === "WHERE");
    const isEnd = ({ key }: Token, at: number) =>
      AFTER_TABLE.has(key) && (this.verb === "SELECT" || !/^(OFFSET|LOCK|FOR|FETCH)$/.test(key)) &&
      at > (where === -1 ? from + 1 : where);
    const end = top.find(isEnd)?.start ?? query.text.length;
    this.head = this.slice(0, where === -1 ? end : top[where].start);
    if (where !== -1) this.where = this.slice(top[where].end, end);
    this.tail = this.slice(end, query.text.length);
  }

  /** A part of the text, ending in a line break in case it ends in a comment. */
  slice(start: number, end: number): SqlFragment {
    const strings = `${this.text.slice(start, end)}\n`.split(HOLE);
    const first = this.text.slice(0, start).split(HOLE).length - 1;
    return new SqlFragment(strings, this.#values.slice(first, first + strings.length - 1));
  }

  /** The statement with NULL in place of each parameter, and no closing semicolon. */
  withNulls(): SqlFragment {
    const pieces: SqlFragment[] = [];
    let at = 0;
    for (const { parameter, key, start, end } of this.tokens) {
      if (!parameter && key !== ";") continue;
      pieces.push(this.slice(at, start), sql.raw(parameter ? "NULL " : ""));
      at = end;
    }
    return sql.join([...pieces, this.slice(at, Infinity)], sql``);
  }

  /** The columns whose new (`+`) or old (`-`) value a parameter stands for. */
  columns(sign: "+" | "-"): number[] {
    const names = this.tokens.map(({ parameter }) => parameter?.name ?? "");
    return names.filter((name) => name[0] === sign && /^.\d+$/.test(name))
      .map((name) => Number(name.slice(1)));
  }
}
