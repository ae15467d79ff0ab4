/**
 * SQLite's introspection and migration rules.
 *
 * @module
 */

import type { Dialect } from "../../../statement/dialects/types.ts";
import type { SchemaModel } from "../../../statement/schema/model.ts";
import { scriptOf } from "../../common/schema/script.ts";
import type { Baseline, Migrator } from "../../migrator.ts";
import { guard } from "./guard.ts";
import { inspect } from "./inspect.ts";
import { resolve } from "./resolve.ts";
import { exclusive, read } from "./session.ts";
import { planSteps } from "./steps.ts";

// SQLite keeps SQL as it was written, so texts are compared by their tokens alone.
function baselineOf(model: SchemaModel, dialect: Dialect): Baseline {
  return {
    model,
    defaultSchema: "main",
    ignoresCase: { tables: true, columns: true },
    resolve: (declared, existing, notes) => resolve(declared, dialect, existing, notes),
    steps: (diff) => planSteps(diff, dialect),
    guard,
  };
}

/** SQLite's rules. */
export const migrator: Migrator = {
  isAtomic: () => true,
  async inspect(session) {
    const { model, unmodelled } = await inspect(session);
    return { ...baselineOf(model, session.dialect), unmodelled };
  },
  offline: baselineOf,
  read,
  exclusive,
  script(steps, purpose) {
    if (purpose === "schema" || steps.length === 0) return scriptOf(steps);
    return '-- Stop at the first error, as "sqlite3 -bail" does.\nPRAGMA foreign_keys = OFF;\n' +
      `${
        scriptOf(steps, "BEGIN IMMEDIATE;")
      }PRAGMA foreign_key_check;\nPRAGMA foreign_keys = ON;\n`;
  },
};
