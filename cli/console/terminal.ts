/** Reads lines from a terminal, with editing, history and completion. */

import process from "node:process";
import { createInterface, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { History, HISTORY_SIZE } from "./history.ts";

/** Stands for a line end in a recalled input, which is edited as one line. */
const LINE_END = "\u2424";
const CTRL_C = "\x03";
const PASTE = { on: "\x1b[?2004h", off: "\x1b[?2004l", start: "\x1b[200~", end: "\x1b[201~" };
// deno-lint-ignore no-control-regex
const PIECE = /^(?:\x1b\[20[01]~|\r\n?|\n|[\t\x03\x04]|\x1b?[^\x1b\r\n\t\x03\x04]+|\x1b)/;

/** What the user did in place of ending a line. */
export const INTERRUPT = Symbol("interrupt");
export const END_OF_INPUT = Symbol("end of input");

/** A line, or what came in its place. */
export type Typed = string | typeof INTERRUPT | typeof END_OF_INPUT;

/** What a terminal calls. */
export interface Listener {
  /** The words that could end a line, and the part of them that is typed. */
  complete(line: string): Promise<[string[], string]>;
  /** Ctrl-C was pressed while no line was being read. */
  interrupt(): void;
}

/**
 * A terminal. Keys that come while a statement runs wait for the next prompt, except Ctrl-C, which
 * also drops them.
 */
export class Terminal implements Disposable {
  readonly #history = new History();
  readonly #keys = new PassThrough();
  readonly #screen = Deno.stdout.isTerminal() ? process.stdout : process.stderr;
  readonly #recall: string[] = [];
  readonly #editor: Interface;
  readonly #listener: Listener;
  #waiting = "";
  #reader: ((typed: Typed) => void) | undefined;
  #pasting = false;
  #completing = false;
  #recalled = false;
  #ended = false;

  constructor(listener: Listener) {
    this.#listener = listener;
    this.#editor = createInterface({
      input: this.#keys,
      output: this.#screen,
      terminal: true,
      history: this.#recall,
      historySize: HISTORY_SIZE,
      completer: (line: string, done: (error: null, found: [string[], string]) => void) => {
        // A tab that is pasted, or that indents, is text.
        if (this.#pasting || line.trim() === "") return done(null, [["\t"], ""]);
        this.#completing = true;
        listener.complete(line).then((found) => {
          done(null, found);
          this.#completing = false;
          this.#feed();
        });
      },
    });
    this.#editor.on("line", (line) => {
      this.#give(this.#recalled ? line.replaceAll(LINE_END, "\n") : line);
    });
    this.#editor.on("SIGCONT", () => process.stdin.setRawMode(false).setRawMode(true));
    this.#keys.on("keypress", () => {
      this.#recalled ||= this.#recall.includes(this.#editor.line);
    });
    process.stdin.setRawMode(true).setEncoding("utf8");
    process.stdin.on("data", (keys: string) => this.#take(keys));
    for (const event of ["end", "error"]) {
      process.stdin.on(event, () => (this.#ended = true, this.#feed()));
    }
    this.#screen.write(PASTE.on);
  }

  #take(keys: string): void {
    this.#waiting += keys;
    if (!this.#reader && keys.includes(CTRL_C)) {
      [this.#waiting, this.#pasting] = [keys.slice(keys.lastIndexOf(CTRL_C) + 1), false];
      this.#screen.write("^C\n");
      this.#listener.interrupt();
    }
    this.#feed();
  }

  /** Hands waiting keys to the editor, up to the end of a line. */
  #feed(): void {
    while (this.#reader && !this.#completing && this.#waiting !== "") {
      const [piece] = PIECE.exec(this.#waiting)!;
      this.#waiting = this.#waiting.slice(piece.length);
      if (piece === PASTE.start || piece === PASTE.end) this.#pasting = piece === PASTE.start;
      else if (piece === CTRL_C) this.#abandon(INTERRUPT);
      else if (piece === "\x04" && this.#editor.line === "") this.#abandon(END_OF_INPUT);
      else this.#keys.emit("data", /^[\r\n]/.test(piece) ? "\r" : piece);
    }
    if (this.#ended) this.#give(END_OF_INPUT);
  }

  #abandon(typed: Typed): void {
    const reader = this.#reader!;
    this.#reader = undefined;
    this.#editor.write(null, { name: "return" });
    reader(typed);
  }

  #give(typed: Typed): void {
    const reader = this.#reader;
    this.#reader = undefined;
    reader?.(typed);
  }

  /** Prompts for a line. */
  read(prompt: string): Promise<Typed> {
    const entries = this.#history.entries.filter((entry) => !entry.includes(LINE_END));
    this.#recall.splice(0, Infinity, ...entries.map((it) => it.replaceAll("\n", LINE_END)));
    this.#recalled = false;
    this.#editor.setPrompt(prompt);
    this.#editor.prompt();
    return new Promise((resolve) => {
      this.#reader = resolve;
      this.#feed();
    });
  }

  /** Drops the keys that wait for a prompt. */
  discard(): void {
    [this.#waiting, this.#pasting] = ["", false];
  }

  /** Adds a whole input to the history. */
  remember(input: string): void {
    this.#history.add(input);
  }

  [Symbol.dispose](): void {
    this.#editor.close();
    if (this.#ended) return;
    this.#screen.write(PASTE.off);
    process.stdin.setRawMode(false).pause();
  }
}
