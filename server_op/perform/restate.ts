import type { CallOptions, Executor } from "../../providers/types.ts";
import { exactName, parseDdlText, renderDdl, sourceOf } from "../../statement/ddl/mod.ts";
import type * as Ddl from "../../statement/ddl/nodes.ts";
import { varyDialect } from "../../statement/dialects/mod.ts";
import { tokenize } from "../../statement/lexer/lexer.ts";
import { GdaError } from "../../utils/errors.ts";
import { didYouMean } from "../../utils/suggest.ts";
import { asWritten } from "../build/as_written.ts";

/** Runs statements on one session, with no search for parameters. */
function runner(db: Executor, options: CallOptions): (sql: string) => Promise<string[][]> {
  return async (sql) =>
    (await db.query<string[]>(sql, undefined, {
      ...options,
      verbatim: true,
      text: true,
      rows: "array",
    })).rows;
}

function quoted(db: Executor, { schema, name }: Ddl.ObjectName): string {
  return [schema, name].filter((part) => part !== undefined)
    .map((part) => db.dialect.quoteIdentifier(exactName(part, db.dialect))).join(".");
}

/** A view or trigger that says `INDEXED BY` the old name would stop working. */
async function refuseIfNamed(db: Executor, schema: Ddl.Name, index: string): Promise<void> {
  const master = quoted(db, { schema, name: "sqlite_master" });
  const users = await runner(db, {})(
    `SELECT name, sql FROM ${master} WHERE type IN ('view', 'trigger')`,
  );
  for (const [name, sql] of users) {
    const named = tokenize(sql, db.dialect).some(({ key }, at, tokens) =>
      key === "INDEXED" && tokens[at + 2]?.value.toLowerCase() === index.toLowerCase()
    );
    if (!named) continue;
    throw new GdaError(
      "unsupported",
      `Cannot rename the index "${index}": "${name}" names it in INDEXED BY`,
    );
  }
}

/** SQLite cannot rename an index, so it is built under the new name and the old one dropped. */
export async function renameIndex(
  db: Executor,
  node: Ddl.Alter,
  options: CallOptions,
): Promise<void> {
  const { dialect } = db;
  const { to } = node.actions[0] as Extract<Ddl.AlterAction, { kind: "rename" }>;
  const old = exactName(node.name.name, dialect);
  await db.transaction(async (tx) => {
    const run = runner(tx, options);
    for (const schema of node.name.schema === undefined ? ["temp", "main"] : [node.name.schema]) {
      const [found] = await run(
        `SELECT sql FROM ${quoted(tx, { schema, name: "sqlite_master" })} WHERE type = 'index' ` +
          `AND sql IS NOT NULL AND name = ${dialect.quoteString(old)} COLLATE NOCASE`,
      );
      if (!found) continue;
      await refuseIfNamed(tx, schema, old);
      const index = asWritten(
        parseDdlText(found[0], dialect, { lenient: true }),
      ) as Ddl.CreateIndex;
      const objects = [{ name: { schema, name: old } }];
      await run(renderDdl({ kind: "drop", type: "index", objects }, dialect));
      await run(renderDdl({ ...index, name: { schema, name: to.name } }, dialect));
      return;
    }
    throw new GdaError("database_error", `Cannot rename the index "${old}": there is none`);
  }, options);
}

/**
 * The default that the server really holds, where it may be showing `?` or U+FFFD for what three
 * bytes of UTF-8 cannot spell. It is read from a row of an empty copy.
 */
async function trueDefault(
  run: (sql: string) => Promise<string[][]>,
  column: Ddl.ColumnDefinition,
  [table, name]: readonly [string, string],
): Promise<Ddl.ColumnDefinition["default"]> {
  const { default: shown, defaultInParentheses } = column;
  if (shown?.kind !== "string_literal" || defaultInParentheses || !/[?\uFFFD]/.test(shown.value)) {
    return undefined;
  }
  await run(`CREATE TEMPORARY TABLE gda_default SELECT ${name} FROM ${table} LIMIT 0`);
  try {
    await run("INSERT INTO gda_default () VALUES ()");
    const [[hex]] = await run(`SELECT HEX(${name}) FROM gda_default`);
    return { kind: "raw", sql: `X'${hex}'` };
  } finally {
    await run("DROP TEMPORARY TABLE gda_default");
  }
}

/** Whether the server may show other characters than it holds in a column's labels or expressions. */
function mayBeMisspelt(column: Ddl.ColumnDefinition): boolean {
  const { type, generated, constraints = [], default: value } = column;
  const expressions = [
    generated?.expression,
    column.defaultInParentheses || value?.kind !== "string_literal" ? value : undefined,
    ...constraints.map((constraint) => constraint.kind === "check" && constraint.expression),
  ];
  // MySQL also shows the strings of an expression in another character set than it read them in.
  return /[?\uFFFD]/.test(sourceOf(type!)!) ||
    expressions.some((node) =>
      node && /[?\x80-\uFFFF]/.test(sourceOf(node)!.replace(/`[^`']*`/g, ""))
    );
}

async function restateColumn(
  db: Executor,
  node: Ddl.CommentOn,
  options: CallOptions,
): Promise<void> {
  const run = runner(db, options);
  const dialect = varyDialect(db.dialect, { backslashEscapes: true, ansiQuotes: false });
  const table = quoted(db, node.table!);
  const wanted = exactName(node.name.name, dialect);
  const [[, definition]] = await run(`SHOW CREATE TABLE ${table}`);
  const parsed = parseDdlText(definition, dialect, { lenient: true });
  const columns = parsed.kind === "create_table"
    ? parsed.elements.filter((item) => item.kind === "column")
    : [];
  const names = columns.map(({ name }) => exactName(name, dialect));
  const column = columns[names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase())];
  const failure = `Cannot comment on the column "${wanted}" of ${table}`;
  if (!column) {
    throw new GdaError(
      "undefined_column",
      `${failure}: there is none.${didYouMean(wanted, names)}`,
    );
  }
  if (mayBeMisspelt(column)) {
    throw new GdaError(
      "unsupported",
      `${failure}: that restates its definition, whose text the server may not show exactly. ` +
        "Write the ALTER TABLE … MODIFY by hand",
    );
  }
  const stated = asWritten(column);
  const exact = await trueDefault(run, column, [table, dialect.quoteIdentifier(wanted)]);
  const changed = { ...stated, default: exact ?? stated.default, comment: node.comment ?? "" };
  const actions = [{ kind: "modify_column", column: changed }] as const;
  await run(renderDdl({ kind: "alter", type: "table", name: node.table!, actions }, dialect));
}

/** MySQL sets a column's comment only with the rest of its definition, which must not change. */
export async function commentColumn(
  db: Executor,
  node: Ddl.CommentOn,
  options: CallOptions,
): Promise<void> {
  await using one = await db.reserve(options);
  const run = runner(one, {});
  const [[mode]] = await run("SELECT @@SESSION.sql_mode");
  // Some modes hide attributes from SHOW CREATE TABLE, or read its strings in another way.
  await run("SET SESSION sql_mode = 'STRICT_ALL_TABLES'");
  try {
    await restateColumn(one, node, options);
  } finally {
    await run(`SET SESSION sql_mode = ${one.dialect.quoteString(mode)}`);
  }
}
