/**
 * SQLite's introspection and migration rules.
 *
 * @module
 */

import type { Dialect } from "../../../statement/dialects/types.ts";
import type { SchemaModel } from "../../../statement/schema/model.ts";
import { withImpliedNames } from "../../common/schema/implied_names.ts";
import { scriptOf } from "../../common/schema/script.ts";
import type { Baseline, Migrator } from "../../migrator.ts";
import { guard } from "./guard.ts";
import { inspect } from "./inspect.ts";
import { resolve } from "./resolve.ts";
import { exclusive, read } from "./session.ts";
import { indexName, planSteps } from "./steps.ts";

function named(model: SchemaModel): SchemaModel {
  return withImpliedNames(
    model,
    (part, table, attempt) => "kind" in part ? undefined : indexName(part, table) + (attempt || ""),
  );
}

// SQLite keeps SQL as it was written, so texts are compared by their tokens alone.
function baselineOf(model: SchemaModel, dialect: Dialect): Baseline {
  return {
    model,
    defaultSchema: "main",
    ignoresCase: { tables: true, columns: true },
    resolve: (declared, existing, notes) => resolve(declared, dialect, existing, notes),
    named,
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
  offline: (model, dialect) => baselineOf(named(model), dialect),
  read,
  exclusive,
  script(steps, purpose) {
    if (purpose === "schema" || steps.length === 0) return scriptOf(steps);
    // Otherwise sqlite3 would go on after a failed copy, and drop the old table.
    return ".bail on\nPRAGMA foreign_keys = OFF;\n" +
      `${
        scriptOf(steps, "BEGIN IMMEDIATE;")
      }PRAGMA foreign_key_check;\nPRAGMA foreign_keys = ON;\n`;
  },
};
