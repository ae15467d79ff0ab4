import { DatabaseSync } from "node:sqlite";
import { Engine, type Prepared } from "./engine.ts";
import type { SqliteFile } from "./connector.ts";
import { sqlFunctions } from "./functions.ts";

/** The methods that Deno has and its type declarations lack. */
type Database = DatabaseSync & {
  setAuthorizer(authorize: () => number): void;
};
type Statement = Prepared & Record<"setReadBigInts" | "setReturnArrays", (on: boolean) => void>;

/** Opens a database with the runtime's own driver. */
export function openEngine(file: SqliteFile): Engine {
  const db = new DatabaseSync(file.path, { readOnly: file.readOnly }) as Database;
  // SQLite consults the authorizer whenever it compiles, which is the only sign of a recompile.
  let compilations = 0;
  db.setAuthorizer(() => (compilations++, 0));
  for (const [name, body] of sqlFunctions(file)) {
    db.function(name, { deterministic: true, varargs: true }, body);
  }
  return new Engine({
    get isTransaction() {
      return db.isTransaction;
    },
    prepare(sql) {
      const statement = db.prepare(sql) as unknown as Statement;
      statement.setReadBigInts(true);
      statement.setReturnArrays(true);
      return statement;
    },
    generation: () => compilations,
    close: () => db.close(),
  });
}
