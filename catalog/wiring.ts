/** What a catalog needs from its siblings. `connect.ts` hands it in when it is loaded. */

import type { Executor, Provider } from "../providers/types.ts";
import { GdaError } from "../utils/errors.ts";

/** The calls that `connect.ts` supplies. */
export interface Wiring {
  /** The engine that speaks a dialect. */
  provider(dialect: string): Promise<Provider>;
  /** Opens an SQLite database in a file, or in memory. */
  openSqlite(file: string | undefined): Promise<Executor & AsyncDisposable>;
  /** Calls and awaits `listener` after DDL, once its session is free. Gives the way to stop. */
  onSchemaChange(db: Executor, listener: () => Promise<void>): () => void;
}

let current: Wiring | undefined;

/** Supplies the wiring. */
export function wireCatalog(wiring: Wiring): void {
  current = wiring;
}

/** The wiring, which `action` cannot do without. */
export function wiring(action: string): Wiring {
  if (current) return current;
  throw new GdaError(
    "unsupported",
    `Cannot ${action}: no engine is loaded. Import "@gda/gda" or "@gda/gda/connect"`,
  );
}
