import type { Dialect, DialectName } from "../dialects/mod.ts";
import type { SqlSource } from "../template.ts";
import { analyze, type Analyzed, parseLocated } from "./analyze.ts";
import { schemaOf, type SchemaSource } from "./schema_source.ts";

/** How to read a statement that is checked. */
export interface CheckOptions {
  /** The statement's dialect. Default: the connection's or the catalog's, else standard SQL. */
  readonly dialect?: Dialect | DialectName;
  /** The file to name in errors. */
  readonly file?: string;
}

/** Resolves a statement against a schema, and throws the first way in which it does not fit. */
export async function resolve(
  sql: string | SqlSource,
  against: SchemaSource,
  options: CheckOptions = {},
): Promise<Analyzed> {
  const { model, dialect } = await schemaOf(against, options.dialect);
  const source = {
    text: typeof sql === "string" ? sql : sql.toQuery(dialect).text,
    file: options.file,
  };
  const analyzed = analyze(parseLocated(source, dialect), model, dialect, source);
  if (analyzed.errors.length > 0) throw analyzed.errors[0];
  return analyzed;
}
