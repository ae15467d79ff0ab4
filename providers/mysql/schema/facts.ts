import type * as Ddl from "../../../statement/ddl/nodes.ts";
import type { Dialect } from "../../../statement/dialects/types.ts";

/** A privilege on one routine. */
export interface RoutineGrant {
  readonly user: string;
  readonly host: string;
  /** As `mysql.procs_priv` lists them: `Execute,Grant`. */
  readonly privileges: string;
}

/** What the planner knows of a database beside its model. */
export interface Facts {
  readonly dialect: Dialect;
  readonly isMariaDb: boolean;
  readonly database: string;
  /** What `lower_case_table_names` does to the names of tables. */
  readonly tableCase: "sensitive" | "lowered" | "insensitive";
  /** The engine and collation of a table that states none. */
  readonly engine?: string;
  readonly collation?: string;
  /** Each character set's own collation. */
  readonly collations: ReadonlyMap<string, string>;
  /** By `kind name`, who an object runs as, unless that is the present user. */
  readonly definers: ReadonlyMap<string, Ddl.Role>;
  /** By `kind name`. Empty if the present user may not read them. */
  readonly grants: ReadonlyMap<string, readonly RoutineGrant[]>;
}

/** The facts to plan with when there is no server. */
export function offlineFacts(dialect: Dialect): Facts {
  return {
    dialect,
    isMariaDb: dialect.name === "mariadb",
    database: "",
    tableCase: "sensitive",
    collations: new Map(),
    definers: new Map(),
    grants: new Map(),
  };
}
