/** Sets up the database that holds a store, and keeps what users add to it. */

import type { Executor } from "../../providers/types.ts";
import { GdaError } from "../../utils/errors.ts";
import { didYouMean } from "../../utils/suggest.ts";
import { creationScript, META_VERSION } from "./information_schema.ts";
import type { MetaObject } from "./meta_struct.ts";

/** libgda has this attribute too, but its stores lack ours. */
const VERSION = "_schema_version";
const FORMAT = "_gda_format";

/** An attribute's value, if it is set. */
export async function readAttribute(db: Executor, name: string): Promise<string | undefined> {
  const sql = "SELECT att_value FROM _attributes WHERE att_name = ?";
  return (await db.query<{ att_value: string }>(sql, [name])).rows[0]?.att_value;
}

/** Sets an attribute, or with `undefined` removes it. */
export async function writeAttribute(
  db: Executor,
  name: string,
  value: string | undefined,
): Promise<void> {
  if (value === undefined) await db.execute("DELETE FROM _attributes WHERE att_name = ?", [name]);
  else await db.execute("INSERT OR REPLACE INTO _attributes VALUES (?, ?)", [name, value]);
}

/** Makes the tables in an empty database. Any other must be a store already. */
export async function prepareStore(db: Executor, file: string | undefined): Promise<void> {
  await db.transaction(async (tx) => {
    const { rows } = await tx.query("SELECT name FROM sqlite_master");
    if (rows.length === 0) {
      await tx.executeScript(creationScript());
      await writeAttribute(tx, VERSION, String(META_VERSION));
      return await writeAttribute(tx, FORMAT, "1");
    }
    const format = rows.some(({ name }) => name === "_attributes")
      ? await readAttribute(tx, FORMAT)
      : undefined;
    if (format === "1") return;
    const reason = format === undefined
      ? "it is a database with other content. Name a new file"
      : `it is in format version ${format}, and this release of gda reads version 1`;
    throw new GdaError("file_error", `Cannot use "${file}" as a meta store: ${reason}`);
  });
}

/** The values of `table_catalog`, `table_schema` and `table_name` for an object. */
function nameValues({ catalog, schema, name }: MetaObject): string[] {
  return [catalog, schema, name];
}

/** Removes a declared key, and says whether there was one. */
export async function deleteDeclaredKey(
  db: Executor,
  table: MetaObject,
  name: string,
): Promise<boolean> {
  const { changes } = await db.execute(
    `DELETE FROM __declared_fk
    WHERE (constraint_name, table_catalog, table_schema, table_name) = (?, ?, ?, ?)`,
    [name, ...nameValues(table)],
  );
  return changes > 0;
}

/** One side of a declared key. The columns are in the store's spelling. */
export type KeySide = readonly [MetaObject, readonly string[]];

/** Declares a key, in place of any of that name on the same table. */
export async function insertDeclaredKey(
  db: Executor,
  name: string,
  [table, columns]: KeySide,
  [target, references]: KeySide,
  description: string | undefined,
): Promise<void> {
  const start = `Cannot declare the foreign key "${name}"`;
  if (columns.length === 0 || columns.length !== references.length) {
    const reason = `it has ${columns.length} columns and refers to ${references.length}`;
    throw new GdaError("invalid_argument", `${start}: ${reason}`);
  }
  for (const [object, wanted] of [[table, columns], [target, references]] as const) {
    const known = object.columns.map((column) => column.name);
    const missing = wanted.find((column) => !known.includes(column));
    if (missing === undefined) continue;
    const reason = `${object.shortName} has no column ${missing}.${didYouMean(missing, known)}`;
    throw new GdaError("undefined_column", `${start}: ${reason}`);
  }
  await db.transaction(async (tx) => {
    await deleteDeclaredKey(tx, table, name);
    for (const [at, column] of columns.entries()) {
      await tx.execute(
        "INSERT INTO __declared_fk VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, CURRENT_TIMESTAMP, ?)",
        [
          name,
          ...nameValues(table),
          column,
          ...nameValues(target),
          references[at],
          description ?? null,
        ],
      );
    }
  });
}
