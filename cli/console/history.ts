/** What was typed in earlier consoles: a JSON string on each line of a file, oldest first. */

import { dirname, join } from "node:path";

/** How many inputs are kept. */
export const HISTORY_SIZE = 1000;

const SECRET = /\b(password|identified|secret)\b|\bpragma\s+(re)?key\b|:\/\/[^\s/]*:[^\s/]*@/i;

/** History is a convenience, so it asks for no permission and its failures stop nothing. */
function granted(descriptor: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(descriptor).state === "granted";
}

function historyFile(): string | undefined {
  const get = (variable: string): string | undefined =>
    granted({ name: "env", variable }) ? Deno.env.get(variable) : undefined;
  const home = get("HOME");
  const folder = get("XDG_STATE_HOME") || get("LOCALAPPDATA") ||
    (home && join(home, ".local/state"));
  const path = get("GDA_HISTORY") ?? (folder && join(folder, "gda", "history"));
  return path && granted({ name: "read", path }) && granted({ name: "write", path })
    ? path
    : undefined;
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The inputs so far, and their file. */
export class History {
  /** Newest first. */
  readonly entries: string[];
  readonly #file = historyFile();

  constructor() {
    const file = this.#file;
    const lines = (file && attempt(() => Deno.readTextFileSync(file)) || "").split("\n");
    const all = lines.map((line) => attempt(() => JSON.parse(line)))
      .filter((entry) => typeof entry === "string");
    this.entries = all.slice(-HISTORY_SIZE).reverse();
    if (all.length > 2 * HISTORY_SIZE) this.#write(all.slice(-HISTORY_SIZE), false);
  }

  /** Remembers an input. One that may hold a password is kept out of the file. */
  add(input: string): void {
    if (input.trim() === "" || input === this.entries[0]) return;
    this.entries.unshift(input);
    this.entries.splice(HISTORY_SIZE);
    if (!SECRET.test(input)) this.#write([input], true);
  }

  #write(inputs: readonly string[], append: boolean): void {
    if (!this.#file) return;
    const [file, folder] = [this.#file, dirname(this.#file)];
    if (granted({ name: "write", path: folder })) {
      attempt(() => Deno.mkdirSync(folder, { recursive: true, mode: 0o700 }));
    }
    const text = inputs.map((input) => `${JSON.stringify(input)}\n`).join("");
    // Deno sets the mode of a file that exists too, which may be /dev/null.
    const mode = attempt(() => Deno.statSync(file)) ? undefined : 0o600;
    attempt(() => Deno.writeTextFileSync(file, text, { append, mode }));
  }
}
