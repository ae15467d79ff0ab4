/** A catalog kept as SQL scripts: the comments at their head, and the dialect that they are in. */

import { withoutComments } from "../../statement/compare/sql_text.ts";
import { type Dialect, mariadb, mysql, postgres, sqlite } from "../../statement/dialects/mod.ts";
import type { SchemaModel, Scope } from "../../statement/schema/model.ts";
import { filled, labelOf } from "../../statement/schema/names.ts";
import { GdaError, type Position } from "../../utils/errors.ts";
import { withMarks } from "../foreign_keys.ts";
import { fail, quote, setPlace } from "../places.ts";
import { checkVersion, dialectOf, FORMAT_VERSION, type Reading } from "./header.ts";
import { readSql } from "./sql.ts";

/** The text of one script. */
export interface Script {
  readonly text: string;
  readonly file?: string;
}

/** What the comments at the head of the scripts say. */
export interface ScriptHeader {
  dialect?: Dialect;
  name?: string;
  readonly schemas: string[];
  readonly exclude: string[];
  readonly dangling: string[];
}

const DIRECTIVE = /^-- ?@(version|catalog|dialect|only|exclude|dangling)(?:[ \t]+(.*))?$/;

const SIGNS: readonly [Dialect, RegExp, RegExp][] = [
  [
    postgres,
    /^(postgres(ql)?|pg|pgsql|psql)$/,
    /PostgreSQL database dump|\w::[a-z]|\$\w{0,30}\$|\b((big|small)?serial|jsonb|bytea|timestamptz|plpgsql|as identity|comment on|create (extension|type|domain|sequence|schema|policy))\b/gi,
  ],
  [
    sqlite,
    /^sqlite3?$/,
    /\b(autoincrement|without rowid|pragma|sqlite_\w+|virtual table|nocase)\b|\) ?strict\b|^\s{0,9}\[\w+\]/gim,
  ],
  [
    mysql,
    /^mysql$/,
    /MySQL dump|\/\*!\d|\b(auto_increment|engine ?=|charset|unsigned|delimiter|tinyint|longtext)\b|`/gi,
  ],
  [mariadb, /^mariadb$/, /MariaDB dump|\/\*M!\d/g],
];

function readValue(text: string, place: Position): string {
  try {
    if (text !== "") return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    // Reported below.
  }
  fail(place, `expected a name, bare or as a JSON string, found ${quote(text)}.`);
}

/** Reads the directives among the comment lines that come before any SQL. */
export function readHeader(scripts: readonly Script[]): ScriptHeader {
  const header: ScriptHeader = { schemas: [], exclude: [], dangling: [] };
  for (const { text, file } of scripts) {
    let line = 0;
    for (const [raw] of text.matchAll(/^.*$(?:\r\n)?/gm)) {
      const place = { ...file === undefined ? {} : { file }, line: ++line, column: 1 };
      const comment = raw.trim();
      if (comment !== "" && !comment.startsWith("--")) break;
      const [, key, rest = ""] = DIRECTIVE.exec(comment) ?? [];
      if (!key) continue;
      // Other tools' comments use the word too.
      if (key === "version") {
        if (/^gda \d+$/.test(rest)) checkVersion(Number(rest.slice(4)), place);
        continue;
      }
      const value = readValue(rest, place);
      if (key === "dialect") header.dialect = dialectOf(setPlace({ dialect: value }, place));
      else if (key === "catalog") header.name = value;
      else header[key === "only" ? "schemas" : key as "exclude" | "dangling"].push(value);
    }
  }
  return header;
}

/** The comments that let a script be read back as the catalog that it was written from. */
export function writeHeader(model: SchemaModel, dialect: string): string {
  const dangling = withMarks(model).tables.flatMap(({ constraints }) =>
    constraints.flatMap((key) => "dangling" in key && "table" in key ? labelOf(key.table) : [])
  );
  const lines = (key: string, values: Iterable<string> = []) =>
    Array.from(values, (value) => {
      const quoted = JSON.stringify(value).replace(/[\u2028\u2029]/g, (end) =>
        `\\u${end.charCodeAt(0).toString(16)}`);
      return `-- @${key} ${/^[\w.*?-]+$/.test(value) ? value : quoted}\n`;
    }).join("");
  return `-- @version gda ${FORMAT_VERSION}\n` +
    lines("catalog", model.name === undefined ? [] : [model.name]) + lines("dialect", [dialect]) +
    lines("only", model.scope?.schemas) + lines("exclude", model.scope?.exclude) +
    lines("dangling", new Set(dangling)) + "\n";
}

/** Reads scripts in one dialect, with what their header says. */
export function readScripts(
  scripts: readonly Script[],
  header: ScriptHeader,
  dialect: Dialect,
  skipUnreadable: boolean | undefined,
): Reading {
  const { model, notes: all } = readSql(scripts, { dialect, skipUnreadable });
  // A pulled script starts with a SET of its own, which is no news.
  const notes = all.filter((note) =>
    header.dialect === undefined || !note.endsWith("schema: 1 SET")
  );
  // The mysql client drops comments before it sends a body. A pulled script has the server's own.
  const drops = dialect.lexical.clientCommands === "delimiter" && header.dialect === undefined;

  for (const object of drops ? model.objects ?? [] : []) {
    Object.assign(object, { definition: withoutComments(object.definition, dialect) });
  }
  // The script may spell a reference in another case than the model that it came from.
  const dangling = new Set(header.dangling.map((label) => label.toLowerCase()));
  for (const key of model.tables.flatMap(({ constraints }) => constraints)) {
    if (key.kind === "foreign" && dangling.has(labelOf(key.table).toLowerCase())) {
      Object.assign(key, { dangling: true });
    }
  }
  const { name, schemas } = header;
  const exclude = [...header.exclude, ...model.scope?.exclude ?? []];
  const scope = filled<Scope>({
    ...filled(schemas) && { schemas },
    ...filled(exclude) && { exclude },
  });
  return {
    model: { ...name === undefined ? {} : { name }, ...model, ...scope && { scope } },
    notes,
  };
}

/** The dialect that a file's own name gives, as in `shop.postgres.sql`. */
export function dialectByName(file = ""): Dialect | undefined {
  const words = file.toLowerCase().replace(/[/\\]+$/, "").split(/[/\\]/).at(-1)!.split(/[^a-z\d]/);
  const named = SIGNS.filter(([, name]) => words.some((word) => name.test(word)));
  return named.length === 1 ? named[0][0] : undefined;
}

/** Reads scripts of no stated dialect, in the likeliest that can read them. */
export function readByGuess(
  scripts: readonly Script[],
  read: (dialect: Dialect) => Reading,
): Reading {
  const ranked = SIGNS.map(([dialect, , signs]) => {
    const found = scripts.flatMap(({ text }) => text.match(signs) ?? []);
    const kinds = new Set(found.map((sign) => sign.toLowerCase())).size;
    // MariaDB's dumps have all of MySQL's signs too.
    return { dialect, score: dialect === mariadb ? kinds * 100 : kinds };
  }).sort((a, b) => b.score - a.score);
  const isClear = ranked[0].score > ranked[1].score;
  let first: GdaError | undefined;
  for (const { dialect, score } of ranked) {
    // A lenient dialect must not hide a mistake in a script that is plainly in another.
    if (first && isClear && score === 0) break;
    try {
      const { model, notes } = read(dialect);
      if (isClear && !first) return { model, notes };
      const note = `The SQL does not show its dialect, and was read as ${dialect.name}. ` +
        `Say which with a first line such as "-- @dialect ${dialect.name}".`;
      return { model, notes: [note, ...notes] };
    } catch (error) {
      if (!(error instanceof GdaError)) throw error;
      first ??= error;
    }
  }
  const { code, message, position } = first!;
  const guess = `The SQL was read as ${ranked[0].dialect.name}, by a guess. If it is in another ` +
    'dialect, say which with a first line such as "-- @dialect sqlite".';
  throw new GdaError(code, `${message}\n${guess}`, { position, cause: first });
}
