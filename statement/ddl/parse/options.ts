import type { Cursor, Draft } from "../../parser/cursor.ts";
import type { Name, ObjectName, Option, OptionValue, SequenceOptions, Setting } from "../nodes.ts";
import {
  after,
  atComma,
  choice,
  items,
  readNumeral,
  readString,
  readVerbatim,
  readWord,
  some,
  textSince,
  tidy,
} from "./common.ts";
import { dataType } from "./trees.ts";

/** A value of one token, a signed number, or a list in parentheses. */
function simpleValue(c: Cursor): OptionValue {
  const { index, token } = c;
  if (token.kind === "string" || c.peek().kind === "string" && /^(N|_\w+)$/.test(token.key)) {
    return readString(c);
  }
  if (token.kind === "number" || c.at("-") || c.at("+")) {
    const sql = readNumeral(c);
    return String(Number(sql)) === sql ? Number(sql) : { sql };
  }
  if (c.at("(")) items(c, () => c.objectName());
  else c.anyName();
  return { sql: textSince(c, index) };
}

function dottedName(c: Cursor): string {
  let name = readWord(c);
  while (c.accept(".")) name += `.${readWord(c)}`;
  return name;
}

function parameter(c: Cursor): Option {
  const name = dottedName(c);
  if (!c.accept("=")) return { name };
  const signed = (c.at("-") || c.at("+")) && c.peek().kind === "number";
  const lone = c.token.kind !== "symbol" && /^[,)]$/.test(c.peek().key);
  return {
    name,
    value: signed || lone ? simpleValue(c) : { sql: readVerbatim(c, "a value", atComma) },
  };
}

/** PostgreSQL's `(name = value, …)`. */
export function readParameters(c: Cursor): Option[] {
  return c.parenthesised(() => c.list(parameter));
}

export function readStorage(c: Cursor): Option[] | undefined {
  return c.at("WITH", "(") ? after(c, "WITH", readParameters) : undefined;
}

const VALUED =
  ("ALGORITHM,ALLOW_CONNECTIONS,AUTOEXTEND_SIZE,AUTO_INCREMENT,AVG_ROW_LENGTH,CHECKSUM," +
    "COLLATE,COMMENT,COMPRESSION,CONNECTION LIMIT,CONNECTION,DATA DIRECTORY,DELAY_KEY_WRITE," +
    "ENCODING,ENCRYPTION,ENGINE_ATTRIBUTE,ENGINE,ICU_LOCALE,INDEX DIRECTORY,INSERT_METHOD," +
    "IS_TEMPLATE,KEY_BLOCK_SIZE,LC_COLLATE,LC_CTYPE,LOCALE_PROVIDER,LOCALE,LOCK,MAX_ROWS,MIN_ROWS," +
    "NODEGROUP,OWNER,PACK_KEYS,PAGE_CHECKSUM,PASSWORD,READ ONLY,ROW_FORMAT," +
    "SECONDARY_ENGINE_ATTRIBUTE,SECONDARY_ENGINE,STATS_AUTO_RECALC,STATS_PERSISTENT," +
    "STATS_SAMPLE_PAGES,STORAGE,STRATEGY,TABLESPACE,TABLE_CHECKSUM,TEMPLATE,TRANSACTIONAL,UNION")
    .split(",");

/** An option of a MySQL table, index or partition, or of any database, if one comes next. */
export function readOption(c: Cursor): Option | undefined {
  const { index } = c;
  const alone = choice(c, "WITH SYSTEM VERSIONING", "START TRANSACTION");
  if (alone) return { name: alone };
  c.accept("DEFAULT");
  if (c.at("STORAGE", "ENGINE")) c.next();
  let name: string | undefined = c.acceptAny("CHARACTER SET", "CHAR SET", "CHARSET")
    ? "character set"
    : choice(c, ...VALUED);
  // Storage engines and new releases add options of their own, always with an equals sign.
  if (!name && c.peek().key === "=" && /^[a-z]\w*$/i.test(c.token.value)) {
    name = readWord(c).toLowerCase();
  }
  if (!name) {
    c.index = index;
    return undefined;
  }
  c.accept("=");
  return { name, value: simpleValue(c) };
}

/** Options apart by spaces. */
export function readOptions(c: Cursor): Option[] | undefined {
  const options: Option[] = [];
  for (let option; (option = readOption(c));) options.push(option);
  return some(options);
}

/** A table's options, which commas may also part. */
export function readTableOptions(c: Cursor): Option[] | undefined {
  const options = readOptions(c);
  while (options && c.accept(",")) options.push(...readOptions(c) ?? c.fail("a table option"));
  return options;
}

/** The table and column of a name such as `public.book.id`. */
export function readColumnPath(c: Cursor): { table: ObjectName; column: Name } {
  const first = c.objectName();
  if (c.accept(".")) return { table: first, column: c.anyName() };
  if (first.schema === undefined) c.fail('"."');
  return { table: tidy({ schema: first.database, name: first.schema }), column: first.name };
}

/** Reads one option of a sequence into `options`, and says whether there was one. */
export function readSequenceOption(c: Cursor, options: Draft<SequenceOptions>): boolean {
  const number = (filler = "=") => {
    c.acceptAny(filler, "=");
    return readNumeral(c);
  };
  if (c.accept("AS")) options.type = dataType(c);
  else if (c.accept("INCREMENT")) options.increment = number("BY");
  else if (c.accept("MINVALUE")) options.min = number();
  else if (c.accept("MAXVALUE")) options.max = number();
  else if (c.acceptAny("NO MINVALUE", "NOMINVALUE")) options.min = null;
  else if (c.acceptAny("NO MAXVALUE", "NOMAXVALUE")) options.max = null;
  else if (c.accept("START")) options.start = number("WITH");
  else if (c.accept("RESTART")) {
    const valued = c.token.kind === "number" || /^(WITH|[=+-])$/.test(c.token.key);
    options.restart = !valued || number("WITH");
  } else if (c.accept("CACHE")) options.cache = number();
  else if (c.accept("NOCACHE")) options.cache = "0";
  else if (c.accept("CYCLE")) options.cycle = true;
  else if (c.acceptAny("NO CYCLE", "NOCYCLE")) options.cycle = false;
  else if (c.accept("OWNED", "BY")) {
    options.ownedBy = c.peek().key !== "." && c.accept("NONE") ? null : readColumnPath(c);
  } else if (c.accept("SEQUENCE", "NAME")) options.sequenceName = c.objectName();
  else if (c.at("LOGGED") || c.at("UNLOGGED")) options.logged = c.next().key === "LOGGED";
  else return false;
  return true;
}

export function readSequenceOptions(c: Cursor): SequenceOptions | undefined {
  const options: Draft<SequenceOptions> = {};
  let any = false;
  while (readSequenceOption(c, options)) any = true;
  return any ? options : undefined;
}

/** `SET name TO value` or `RESET name`, if one comes next. */
export function readSetting(c: Cursor): Setting | undefined {
  const verb = c.acceptAny("SET", "RESET");
  if (!verb) return undefined;
  const zone = c.accept("TIME", "ZONE");
  const name = zone ? "timezone" : dottedName(c);
  if (verb === "RESET") return { name, value: "reset" };
  if (c.accept("FROM", "CURRENT")) return { name, value: "current" };
  if (!zone) c.expectAny("TO", "=");
  return { name, value: c.accept("DEFAULT") ? "default" : c.list(simpleValue) };
}
