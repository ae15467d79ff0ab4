/** Tells the statements of a script that define a schema from those that do not, or might. */

import { tokenize } from "../../statement/lexer/lexer.ts";
import type { Token } from "../../statement/lexer/token.ts";
import type { Draft } from "../../statement/schema/from_ddl/draft.ts";
import type { ScriptPiece } from "../../statement/script.ts";

/** What to do with a statement. One that is skipped is counted under its label. */
export type Verdict =
  | { readonly kind: "ddl" }
  | { readonly kind: "skip"; readonly label: string }
  | { readonly kind: "unreadable"; readonly reason: string };

const DATA = /^(INSERT|REPLACE|UPDATE|DELETE|MERGE|COPY|TRUNCATE|LOAD)$/;
const NO_SCHEMA = new RegExp(
  "^(SET|RESET|USE|GRANT|REVOKE|BEGIN|START|COMMIT|END|SAVEPOINT|RELEASE|LOCK|UNLOCK|PRAGMA|" +
    "ANALY[SZ]E|VACUUM|REINDEX|CLUSTER|OPTIMIZE|REPAIR|CHECK|CHECKPOINT|FLUSH|SHOW|DESCRIBE|" +
    "NOTIFY|LISTEN|DISCARD|PREPARE|DEALLOCATE|REASSIGN|VALUES|TABLE|SECURITY LABEL|" +
    "ALTER (DEFAULT PRIVILEGES|SYSTEM|LARGE OBJECT|ROLE|USER|GROUP)|" +
    "(CREATE|DROP)( OR REPLACE)? (ROLE|USER(?! MAPPING)|GROUP|TABLESPACE)|" +
    "(CREATE|ALTER|DROP)( OR REPLACE)?( TRUSTED)?( PROCEDURAL)? LANGUAGE)(?= |$)",
);
const HIDDEN: Readonly<Record<string, string>> = {
  DO: "the effect of a DO block cannot be read without running it",
  CALL: "the effect of a CALL cannot be read without running it",
  EXECUTE: "the effect of an EXECUTE cannot be read without running it",
  ROLLBACK: "what a ROLLBACK undoes is not followed",
  ABORT: "what an ABORT undoes is not followed",
  SOURCE: "another file is not read from a script: put both in a folder",
};
// Functions of common extensions that make or change tables.
const DEFINING =
  /^(create_(hypertable|parent|distributed_table|reference_table)|(add|drop)geometrycolumn)$/;
const HARMLESS_COMMAND =
  /^\\(restrict|unrestrict|c|connect|set|unset|q?echo|timing|encoding|pset|x)$/;

/** Whether a statement only writes rows. Its text, which can be long, need not be looked at. */
export function isData({ keywords }: ScriptPiece): boolean {
  return DATA.test(keywords[0]);
}

/** The CREATE VIRTUAL TABLE that SQLite's `.dump` writes as a row of the schema table. */
export function embeddedDdl(piece: ScriptPiece, draft: Draft): string | undefined {
  if (!/^INSERT INTO SQLITE_(SCHEMA|MASTER) /.test(piece.keywords.join(" "))) return undefined;
  return tokenize(piece.text, draft.dialect).findLast(({ kind }) => kind === "string")?.value;
}

function classifyQuery(tokens: readonly Token[], draft: Draft): Verdict {
  for (const [at, { key, value, kind }] of tokens.entries()) {
    const makesTable = key === "INTO" && !/^(INSERT|MERGE|REPLACE)$/.test(tokens[at - 1].key) &&
      tokens[at + 1].kind !== "variable";
    if (makesTable) {
      return { kind: "unreadable", reason: "the table of a SELECT INTO cannot be read" };
    }
    if (tokens[at + 1]?.key !== "(" || (kind !== "word" && kind !== "quoted")) continue;
    const name = kind === "word" ? value.toLowerCase() : value;
    // Only on PostgreSQL can a function run DDL.
    const isOwn = draft.rules.overloads &&
      draft.objects.values().some((each) => each.kind === "function" && each.name === name);
    if (isOwn || DEFINING.test(name)) {
      return {
        kind: "unreadable",
        reason: `the effect of ${name}() cannot be read without running it`,
      };
    }
  }
  return { kind: "skip", label: "SELECT" };
}

/** Decides by its first words what a statement, or a psql command, means to a catalog. */
export function classify(kind: ScriptPiece["kind"], text: string, draft: Draft): Verdict {
  if (kind === "command") {
    const [label] = text.split(/\s/);
    return HARMLESS_COMMAND.test(label) || /^\.(bail|echo|headers?|mode|print|timer)$/.test(label)
      ? { kind: "skip", label }
      : {
        kind: "unreadable",
        reason: `the ${
          label.startsWith(".") ? "sqlite3" : "psql"
        } command ${label} is not followed`,
      };
  }
  const words = /^(CREATE (TABLE|(UNIQUE )?INDEX)|ALTER TABLE) /i.test(text)
    ? undefined
    : tokenize(text, draft.dialect, { parameters: false });
  if (!words) return { kind: "ddl" };
  const { key, kind: first } = words[0];
  if (first === "end" || key === ";") return { kind: "skip", label: "" };
  const label = NO_SCHEMA.exec(words.slice(0, 6).map((token) => token.key).join(" "))?.[0];
  if (label) return { kind: "skip", label };
  if (key === "SELECT" || key === "WITH") return classifyQuery(words, draft);
  return Object.hasOwn(HIDDEN, key) ? { kind: "unreadable", reason: HIDDEN[key] } : { kind: "ddl" };
}
