import type * as Ddl from "../../ddl/nodes.ts";
import type { QualifiedName, SequenceOptions, Settings } from "../model.ts";
import { compact, filled } from "../names.ts";

/** SQL that is printed as it stands. */
export function raw(sql: string): { readonly kind: "raw"; readonly sql: string } {
  return { kind: "raw", sql };
}

/** {@link raw}, for a field that may be absent. */
export function rawIfAny(sql: string | undefined): ReturnType<typeof raw> | undefined {
  return sql === undefined ? undefined : raw(sql);
}

/** An object's name, without its other fields. */
export function objectName({ schema, name }: QualifiedName): Ddl.ObjectName {
  return schema === undefined ? { name } : { schema, name };
}

/** A collation, which the model knows by name alone. */
export function collationName(name: string | undefined): Ddl.ObjectName | undefined {
  return name === undefined ? undefined : { name };
}

// MySQL takes a word for these, and refuses a string for most of them.
const WORDS = new Set([
  "engine",
  "character set",
  "collate",
  "row_format",
  "insert_method",
  "pack_keys",
  "stats_persistent",
  "stats_auto_recalc",
  "stats_sample_pages",
  "tablespace",
  "storage",
  "column_format",
]);
const RENAMED = new Map([["charset", "character set"], ["collation", "collate"]]);

/** Settings as options. A value is a string literal unless it is plainly a number or a keyword. */
export function optionNodes(settings: Settings | undefined): Ddl.Option[] | undefined {
  return filled(
    Object.entries(settings ?? {}).map(([key, text]) => {
      const name = RENAMED.get(key) ?? key;
      const bare = /^-?\d+(\.\d+)?$/.test(text) || (WORDS.has(name) && /^\w+$/.test(text));
      return text === "" ? { name } : { name, value: bare ? { sql: text } : text };
    }),
  );
}

/** The options of a sequence or identity column. */
export function sequenceOptionsNode(options: SequenceOptions): Ddl.SequenceOptions {
  const { start, increment, min, max, cache, cycle } = options;
  return compact<Ddl.SequenceOptions>({ start, increment, min, max, cache, cycle });
}
