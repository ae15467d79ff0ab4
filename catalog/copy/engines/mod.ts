import type { Dialect } from "../../../statement/dialects/types.ts";
import { MYSQL } from "./mysql.ts";
import { POSTGRES } from "./postgres.ts";
import type { CopyRules } from "./rules.ts";
import { SQLITE } from "./sqlite.ts";

const RULES = new Map([["sqlite", SQLITE], ["postgres", POSTGRES], ["mysql", MYSQL]]);
const STANDARD: CopyRules = { limits: ({ name }) => ({ engine: name }) };

/** The rules of a dialect's family, or standard SQL's. */
export function copyRules(dialect: Dialect): CopyRules {
  return RULES.get(dialect.family) ?? STANDARD;
}
