import { GdaError } from "../../utils/errors.ts";
import { generic } from "./generic.ts";
import { mariadb, mysql } from "./mysql.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";
import type { Dialect, DialectName, SessionSyntax } from "./types.ts";

export type * from "./types.ts";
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

const variants = new WeakMap<Dialect, Map<string, Dialect>>();
const bases = new WeakMap<Dialect, Dialect>();

/** A dialect with its engine's default string rules, in which a schema model's SQL is written. */
export function plainDialect(dialect: Dialect): Dialect {
  return bases.get(dialect) ?? dialect;
}

/** A dialect as a session with these settings reads it. Equal settings give the same object. */
export function varyDialect(base: Dialect, settings: SessionSyntax): Dialect {
  const rules = base.lexical;
  const backslashEscapes = settings.backslashEscapes ?? rules.backslashEscapes;
  const hasAnsiQuotes = rules.identifierQuotes.includes('"');
  const ansiQuotes = settings.ansiQuotes ?? hasAnsiQuotes;
  if (backslashEscapes === rules.backslashEscapes && ansiQuotes === hasAnsiQuotes) return base;

  const known = variants.get(base) ?? new Map<string, Dialect>();
  variants.set(base, known);
  const key = `${backslashEscapes} ${ansiQuotes}`;
  let variant = known.get(key);
  if (!variant) {
    const identifierQuotes = (ansiQuotes ? '"' : "") + rules.identifierQuotes.replace('"', "");
    variant = { ...base, lexical: { ...rules, backslashEscapes, identifierQuotes } };
    known.set(key, variant);
    bases.set(variant, plainDialect(base));
  }
  return variant;
}

/** A MySQL dialect as it is under an `sql_mode`. */
export function underSqlMode(base: Dialect, mode: string): Dialect {
  return varyDialect(base, {
    backslashEscapes: !/NO_BACKSLASH_ESCAPES/i.test(mode),
    ansiQuotes: /\bANSI(_QUOTES)?\b/i.test(mode),
  });
}
