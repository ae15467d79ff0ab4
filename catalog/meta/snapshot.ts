/** Reads from a database all that the meta store is projected from. */

import type { Executor, ResultColumn } from "../../providers/types.ts";
import { type Dialect, plainDialect } from "../../statement/dialects/mod.ts";
import type { Column, QualifiedName, SchemaModel } from "../../statement/schema/model.ts";
import { keyOf } from "../../statement/schema/names.ts";
import { GdaError } from "../../utils/errors.ts";

/** A database at one moment. */
export interface Snapshot {
  readonly model: SchemaModel;
  readonly dialect: Dialect;
  readonly database: string;
  readonly defaultSchema: string;
  /** Schemas that belong to someone else, such as a hosting provider. */
  readonly internalSchemas: readonly string[];
  /** The columns of views and virtual tables, which only the server knows, by {@link keyOf}. */
  readonly described: ReadonlyMap<string, readonly Column[]>;
}

const FATAL = /^(connection_|cancelled|timeout)/;

function columnOf({ name, kind, native, array }: ResultColumn): Column {
  return {
    name,
    type: array ? { kind: "other", native: native.replace(/(\[\])?$/, "[]") } : { kind, native },
  };
}

async function describe(session: Executor, { schema, name }: QualifiedName): Promise<Column[]> {
  const quoted = [schema ?? [], name].flat().map(session.dialect.quoteIdentifier).join(".");
  const run = (one: Executor) =>
    one.query(`SELECT * FROM ${quoted} LIMIT 0`, undefined, { verbatim: true, rows: "array" });
  try {
    // In a transaction a failure must stay inside a savepoint.
    const { columns } = await (session.inTransaction ? session.transaction(run) : run(session));
    return columns.map(columnOf);
  } catch (error) {
    // A view may be broken, not yet populated, or closed to this user.
    if (error instanceof GdaError && !FATAL.test(error.code)) return [];
    throw error;
  }
}

/** Reads the schema, and asks for the columns of its views if `needsViews` says so. */
export async function takeSnapshot(
  db: Executor,
  needsViews: (model: SchemaModel) => boolean,
): Promise<Snapshot> {
  const migrator = await db.provider.migrator();
  return await migrator.read(db, async (session) => {
    const { model, database, defaultSchema, foreignSchemas = [] } = await migrator.inspect(session);
    const described = new Map<string, Column[]>();
    const views = needsViews(model) ? model.views : [];
    for (const each of [...views, ...model.tables.filter(({ virtual }) => virtual)]) {
      described.set(keyOf(each), await describe(session, each));
    }
    return {
      model,
      dialect: plainDialect(db.dialect),
      database: database ?? defaultSchema,
      defaultSchema,
      internalSchemas: foreignSchemas,
      described,
    };
  });
}
