/** Reads SQL scripts as a catalog, by applying their statements to a model. */

import type { DdlStatement } from "../../statement/ddl/nodes.ts";
import { parseDdl } from "../../statement/ddl/parse.ts";
import type { Dialect } from "../../statement/dialects/mod.ts";
import { applyDdl, definesNoSchema } from "../../statement/schema/from_ddl/apply.ts";
import { Draft } from "../../statement/schema/from_ddl/draft.ts";
import { finish } from "../../statement/schema/from_ddl/finish.ts";
import { labelOf } from "../../statement/schema/names.ts";
import { readScript, type ScriptPiece } from "../../statement/script.ts";
import { formatPosition, GdaError, type Position } from "../../utils/errors.ts";
import { fail, setPlace } from "../places.ts";
import type { Reading } from "./header.ts";
import { readHints } from "./sql_hints.ts";
import { Session } from "./sql_session.ts";
import { classify, embeddedDdl, isData } from "./sql_statements.ts";

/** How to read scripts. */
export interface SqlOptions {
  readonly dialect: Dialect;
  /** Passes over a statement whose effect cannot be read, with a note. */
  readonly skipUnreadable?: boolean;
}

/** One statement in its script. */
interface Located {
  readonly piece: ScriptPiece;
  /** The text between the previous statement and this one, and the rest of this one's last line. */
  readonly before: string;
  readonly after: string;
}

class Reader {
  readonly draft: Draft;
  readonly session: Session;
  readonly skipped = new Map<string, number>();
  readonly notes: string[] = [];
  /** The words of the statements that were passed over, and the tables that they would have made. */
  readonly unread = new Set<string>();
  readonly unknownTables: string[] = [];

  constructor(readonly options: SqlOptions) {
    this.draft = new Draft(options.dialect);
    this.session = new Session(this.draft);
  }

  script(text: string, file: string | undefined): void {
    const { session } = this;
    session.reset();
    let end = 0;
    for (
      const piece of readScript(text, session.dialect, {
        file,
        currentDialect: () => session.dialect,
      })
    ) {
      // What shares a line with the end of one statement is about that one.
      const gap = text.slice(end, piece.start);
      const before = end === 0 ? gap : gap.replace(/^.*/, "");
      const after = /^[ \t;]*(--|#|\/\*)?/.exec(text.slice(piece.end, piece.end + 200))![1]
        ? text.slice(piece.end, text.indexOf("\n", piece.end) + 1 || undefined)
        : "";
      this.statement({ piece, before, after });
      end = piece.end;
    }
  }

  skip(label: string): void {
    this.skipped.set(label, (this.skipped.get(label) ?? 0) + 1);
  }

  refuse({ text, position }: ScriptPiece, reason: string): void {
    if (!this.options.skipUnreadable) {
      fail(position, `${reason}. To pass over it, use --skip-unreadable (skipUnreadable).`);
    }
    this.notes.push(`${formatPosition(position)}: skipped, as ${reason}`);
    for (const [word] of text.toLowerCase().matchAll(/[\p{L}\d_$]+/gu)) this.unread.add(word);
  }

  statement(located: Located): void {
    const { piece } = located;
    if (isData(piece)) {
      const inner = embeddedDdl(piece, this.draft);
      return inner ? this.define(located, inner) : this.skip(piece.keywords[0]);
    }
    const text = piece.kind === "command" ? piece.text : this.session.plainText(piece.text);
    const verdict = classify(piece.kind, text, this.draft);
    if (verdict.kind === "ddl") return this.define(located, text);
    if (verdict.kind === "unreadable") return this.refuse(piece, verdict.reason);
    if (verdict.label === "") return;
    if (piece.kind === "sql") this.session.observe(text);
    this.skip(verdict.label);
  }

  parse(piece: ScriptPiece, text: string): DdlStatement | undefined {
    const { dialect, skipUnreadable } = this.options;
    const { file, line, column } = piece.position;
    try {
      const node = parseDdl(text, dialect, { file, lenient: true });
      if (node) return node;
      const words = piece.keywords.slice(0, 2).filter(Boolean).join(" ");
      this.refuse(piece, `a catalog cannot hold what this ${words} statement does`);
    } catch (error) {
      if (!(error instanceof GdaError) || error.code !== "syntax_error") throw error;
      if (skipUnreadable) return void this.refuse(piece, "its syntax is not known");
      // Read again where it stands in its file, so that the error points there.
      parseDdl("\n".repeat(line - 1) + " ".repeat(column - 1) + text, dialect, {
        file,
        lenient: true,
      });
      throw error;
    }
  }

  define({ piece, before, after }: Located, text: string): void {
    const { draft } = this;
    const node = this.parse(piece, text);
    if (!node) return;
    if (definesNoSchema(draft, node)) {
      const owner = node.kind === "alter" && node.actions.some(({ kind }) => kind === "set_owner");
      return this.skip(owner ? "OWNER TO" : piece.keywords.slice(0, 2).join(" "));
    }
    const { position } = piece;
    draft.hintsFor = readHints({ node, text, before, after, position }, draft);
    draft.onDeclare = (item) => void setPlace(item, position);
    try {
      applyDdl(draft, node);
    } catch (error) {
      if (!(error instanceof GdaError)) throw error;
      if (error.code === "unsupported") this.refuse(piece, error.message);
      else if (this.followsUnread(error)) {
        this.refuse(piece, "it needs a statement that was skipped");
      } else failAt(position, error.message);
      if (node.kind === "create_table") this.unknownTables.push(labelOf(draft.declared(node.name)));
    }
  }

  /** Whether the missing object is named in a statement that was passed over. */
  followsUnread({ code, message }: GdaError): boolean {
    const name = /(?:no \w[\w ]*) "(?:[^"]*\.)?([^"(]+)/.exec(message)?.[1].toLowerCase();
    return code !== "already_exists" && !!name && this.unread.has(name);
  }
}

function failAt(position: Position, message: string): never {
  fail(position, /[.?]$/.test(message) ? message : `${message}.`);
}

/** The schema that some scripts, run in order, would leave in an empty database. */
export function readSql(
  sources: readonly { readonly text: string; readonly file?: string }[],
  options: SqlOptions,
): Reading {
  const reader = new Reader(options);
  for (const { text, file } of sources) reader.script(text, file);
  const { draft, notes, skipped, unknownTables } = reader;
  if (skipped.size > 0) {
    const total = skipped.values().reduce((sum, count) => sum + count);
    const kinds = [...skipped].map(([label, count]) => `${count} ${label}`).join(", ");
    const what = total === 1 ? "statement that defines" : "statements that define";
    notes.push(`Skipped ${total} ${what} no schema: ${kinds}`);
  }
  const model = finish(draft);
  // A plan must not take a table that could not be read for one that is no longer wanted.
  const exclude = unknownTables.filter((name) =>
    !model.tables.some((each) => labelOf(each) === name)
  );
  return { model: exclude.length > 0 ? { ...model, scope: { exclude } } : model, notes };
}
