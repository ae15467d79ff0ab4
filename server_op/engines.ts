import type { Executor, Provider } from "../providers/types.ts";
import { type Dialect, getDialect } from "../statement/dialects/mod.ts";
import { GdaError } from "../utils/errors.ts";
import type { OperationTarget, OperationType } from "./types.ts";

/** How an engine carries operations out, beyond what its DDL says. */
export interface OperationRules {
  /** The operations that it has no concept for. */
  readonly lacks: readonly OperationType[];
  /** Whether a database is a file. */
  readonly databaseFiles?: boolean;
  /** The database to open in order to create or drop another. */
  readonly maintenanceDatabase?: string;
  /** The types that number new rows, by the integer kind that each stores. */
  readonly serials?: Readonly<Record<string, string>>;
  /** Whether users are accounts with a host, as against roles. */
  readonly accounts?: boolean;
  /** The operation that it can only do by stating an object's definition again. */
  readonly restates?: "COMMENT_COLUMN" | "RENAME_INDEX";
}

const RULES = new Map<string, OperationRules>([
  ["sqlite", {
    lacks: ["COMMENT_TABLE", "COMMENT_COLUMN", "CREATE_USER", "ALTER_USER", "DROP_USER"],
    databaseFiles: true,
    restates: "RENAME_INDEX",
  }],
  ["postgres", {
    lacks: [],
    maintenanceDatabase: "postgres",
    serials: { smallint: "smallserial", integer: "serial", bigint: "bigserial" },
  }],
  ["mysql", { lacks: [], accounts: true, restates: "COMMENT_COLUMN" }],
]);

export function operationRules(dialect: Dialect): OperationRules {
  return RULES.get(dialect.family) ?? { lacks: [] };
}

/** As much as a target tells of its engine. */
export interface Engine {
  readonly dialect: Dialect;
  readonly provider?: Provider;
  readonly executor?: Executor;
}

export function engineOf(target: OperationTarget): Engine {
  if (typeof target === "string") return { dialect: getDialect(target) };
  if (typeof target === "object" && target !== null) {
    if ("lexical" in target) return { dialect: target };
    if ("execute" in target) {
      return { dialect: target.dialect, provider: target.provider, executor: target };
    }
    if ("connector" in target) return { dialect: target.dialect, provider: target };
  }
  throw new GdaError(
    "invalid_argument",
    "An operation needs its engine: give a connection, a provider or a dialect",
  );
}

export function requireSupport(type: OperationType, dialect: Dialect): void {
  if (!operationRules(dialect).lacks.includes(type)) return;
  const concept = type.endsWith("USER") ? "users" : "comments";
  throw new GdaError("unsupported", `Cannot do ${type} on ${dialect.name}: it has no ${concept}`);
}
