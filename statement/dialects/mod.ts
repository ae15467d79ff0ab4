import { GdaError } from "../../utils/errors.ts";
import { generic } from "./generic.ts";
import { mariadb, mysql } from "./mysql.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";
import type { Dialect, DialectName } from "./types.ts";

export type * from "./types.ts";
export { plainDialect, underSqlMode, varyDialect } from "./variants.ts";
export { generic, mariadb, mysql, postgres, sqlite };

const byName = new Map<string, Dialect>(
  Object.entries({ sqlite, postgres, postgresql: postgres, mysql, mariadb, generic }),
);

/** The dialect of a name, in any case. A dialect is returned as it is; nothing gives `generic`. */
export function getDialect(dialect: Dialect | DialectName | undefined): Dialect {
  if (dialect === undefined) return generic;
  if (typeof dialect === "object" && dialect?.lexical) return dialect;
  const found = byName.get(String(dialect).toLowerCase());
  if (found) return found;
  throw new GdaError(
    "invalid_argument",
    `Unknown dialect "${dialect}": expected sqlite, postgres, mysql, mariadb or generic`,
  );
}
