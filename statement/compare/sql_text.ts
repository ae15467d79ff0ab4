import type { Dialect } from "../dialects/types.ts";
import { tokenize } from "../lexer/lexer.ts";
import type { Token } from "../lexer/token.ts";

/** The tokens of schema SQL, which has no parameters. */
export function tokensOf(sql: string, dialect: Dialect): Token[] {
  const tokens = tokenize(sql, dialect, { parameters: false });
  tokens.pop();
  return tokens;
}

/** The index of the parenthesis that closes the one at `open`, or -1. */
function closingOf(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    if (tokens[at].key === "(") depth++;
    else if (tokens[at].key === ")" && --depth === 0) return at;
  }
  return -1;
}

function bareTokens(sql: string, dialect: Dialect): Token[] {
  let tokens = tokensOf(sql, dialect);
  while (tokens.at(-1)?.key === ";") tokens.pop();
  while (tokens[0]?.key === "(" && closingOf(tokens, 0) === tokens.length - 1) {
    tokens = tokens.slice(1, -1);
  }
  return tokens;
}

/** An expression without the parentheses and comments around it. */
export function unwrap(sql: string, dialect: Dialect): string {
  if (!/^[\s(]|[\s;]$|--|\/\*|#/.test(sql)) return sql;
  const tokens = bareTokens(sql, dialect);
  return tokens.length === 0 ? sql : sql.slice(tokens[0].start, tokens.at(-1)!.end);
}

/** Whether a token can be a name. */
export function isName(token: Token | undefined): boolean {
  return token?.kind === "word" || token?.kind === "quoted";
}

/** The exact name that a token stands for. */
export function nameOf(token: Token, dialect: Dialect): string {
  return token.kind === "word" ? dialect.foldIdentifier(token.value) : token.value;
}

/** Whether a token names this column. Engines that do not fold names ignore their case. */
export function namesColumn(token: Token, name: string, dialect: Dialect): boolean {
  if (!isName(token)) return false;
  return dialect.folding === "none"
    ? token.value.toLowerCase() === name.toLowerCase()
    : nameOf(token, dialect) === name;
}

// Bare, these are values; quoted, they are columns.
const VALUE_WORDS = /^(NULL|TRUE|FALSE|USER|(CURRENT|SESSION|LOCAL)\w*)$/;

function sameToken(a: Token, b: Token, dialect: Dialect): boolean {
  if (a.kind === b.kind) {
    return a.kind === "word" || a.kind === "symbol" ? a.key === b.key : a.value === b.value;
  }
  if (!isName(a) || !isName(b)) return false;
  const [word, quoted] = a.kind === "word" ? [a, b] : [b, a];
  return !VALUE_WORDS.test(word.key) && namesColumn(word, quoted.value, dialect);
}

/** Whether two texts differ only in spacing, comments, quoting and the case of keywords. */
export function sameSql(a: string, b: string, dialect: Dialect): boolean {
  if (a === b) return true;
  const left = bareTokens(a, dialect);
  const right = bareTokens(b, dialect);
  return left.length === right.length &&
    left.every((token, at) => sameToken(token, right[at], dialect));
}

/** Whether SQL text holds the name of one of these columns. */
export function mentionsColumn(sql: string, names: Iterable<string>, dialect: Dialect): boolean {
  let tokens: Token[] | undefined;
  for (const name of names) {
    tokens ??= tokensOf(sql, dialect);
    if (tokens.some((token) => namesColumn(token, name, dialect))) return true;
  }
  return false;
}

/** SQL text with some tokens replaced, and all else as it was. */
export function replaceTokens(
  sql: string,
  dialect: Dialect,
  replace: (token: Token, at: number, tokens: readonly Token[]) => string | undefined,
): string {
  let result = "";
  let copied = 0;
  tokensOf(sql, dialect).forEach((token, at, tokens) => {
    const text = replace(token, at, tokens);
    if (text === undefined) return;
    result += sql.slice(copied, token.start) + text;
    copied = token.end;
  });
  return result + sql.slice(copied);
}

/** SQL text without its comments, other than optimizer hints. */
export function withoutComments(sql: string, dialect: Dialect): string {
  let result = "";
  let copied = 0;
  for (
    const { kind, start, end } of tokenize(sql, dialect, { parameters: false, comments: true })
  ) {
    if (kind !== "comment" || sql.startsWith("/*+", start)) continue;
    result += sql.slice(copied, start) + (/\S/.test(sql[end] ?? "") ? " " : "");
    copied = end;
  }
  return result + sql.slice(copied);
}

/** An expression with its columns under new names. */
export function renameColumnsIn(
  sql: string,
  names: ReadonlyMap<string, string>,
  dialect: Dialect,
): string {
  if (names.size === 0) return sql;
  return replaceTokens(sql, dialect, (token, at, tokens) => {
    const next = tokens[at + 1]?.key;
    if (next === "(" || next === "." || tokens[at - 1]?.key === "::") return undefined;
    if (token.kind === "word" && dialect.reserved.has(token.key)) return undefined;
    for (const [from, to] of names) {
      if (namesColumn(token, from, dialect)) return dialect.quoteIdentifierIfNeeded(to);
    }
  });
}

/** Whether an expression is one constant, which is safe to evaluate. */
export function isConstant(sql: string, dialect: Dialect): boolean {
  const tokens = bareTokens(sql, dialect);
  // A sign, or a character set before a string.
  const at = tokens.length > 1 && /^([-+]$|_)/.test(tokens[0].key) ? 1 : 0;
  const token = tokens[at];
  if (!token) return false;
  const literal = ["string", "number", "hex", "bits"].includes(token.kind) ||
    ["TRUE", "FALSE", "NULL"].includes(token.key);
  const rest = tokens.slice(at + 1);
  return literal && (rest.length === 0 ||
    (rest[0].key === "::" && rest.every((each) => isName(each) || /^(::|[.[\]])$/.test(each.key))));
}
