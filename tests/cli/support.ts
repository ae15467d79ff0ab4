import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The program and arguments that are `gda`. */
export const GDA = [Deno.execPath(), "run", "--allow-all", "--quiet", `${ROOT}cli/main.ts`];

/** Runs a program to its end. */
export async function execute(
  [program, ...args]: string[],
  { input, ...options }: Deno.CommandOptions & { input?: string } = {},
) {
  const child = new Deno.Command(program, {
    args,
    stdin: input === undefined ? "null" : "piped",
    stdout: "piped",
    stderr: "piped",
    ...options,
  }).spawn();
  if (input !== undefined) await new Blob([input]).stream().pipeTo(child.stdin);
  const { code, stdout, stderr } = await child.output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

/** Runs `gda` to its end. */
export function gda(args: string[], options?: Parameters<typeof execute>[1]) {
  return execute([...GDA, ...args], options);
}

const quoted = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/** A shell command that runs these words. */
export const shellLine = (words: string[]) => words.map(quoted).join(" ");

/** Runs a program on a pseudo-terminal, which `script` provides. */
export function onTerminal(command: string[], env: Record<string, string> = {}) {
  const line = `stty cols 120 rows 40; exec ${shellLine(command)}`;
  const child = new Deno.Command("script", {
    args: Deno.build.os === "linux"
      ? ["-qec", line, "/dev/null"]
      : ["-q", "/dev/null", "sh", "-c", line],
    env: { SHELL: "/bin/sh", TERM: "xterm", GDA_HISTORY: "", ...env },
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const keys = child.stdin.getWriter();
  let [raw, seen, ended] = ["", 0, false];
  const reading = (async () => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) raw += text;
    ended = true;
  })();
  // deno-lint-ignore no-control-regex
  const screen = () => raw.replace(/\x1b\[[\d;?]*[a-zA-Z]|\r/g, "");
  const type = (text: string) => keys.write(new TextEncoder().encode(text));

  /** Waits for a pattern in what has not been matched yet, and gives the text through it. */
  async function expect(pattern: RegExp): Promise<string> {
    for (const until = Date.now() + 60_000;;) {
      const [wasEnded, fresh] = [ended, screen().slice(seen)];
      const found = pattern.exec(fresh);
      if (found) {
        seen += found.index + found[0].length;
        return fresh.slice(0, found.index + found[0].length);
      }
      if (wasEnded || Date.now() > until) {
        throw new Error(`Expected ${pattern} on the terminal, after:\n${fresh.slice(-2000)}`);
      }
      await new Promise((resolve) => setTimeout(resolve, 15));
    }
  }

  return {
    type,
    expect,
    raw: () => raw,
    /** Types keys, and waits for a pattern. */
    answer: async (text: string, pattern: RegExp) => (await type(text), await expect(pattern)),
    /** Waits for the program's end, and gives its exit code. */
    exit: async () => (await reading, (await child.status).code),
    async [Symbol.asyncDispose]() {
      await keys.close().catch(() => {});
      try {
        if (!ended) child.kill("SIGKILL");
      } catch { /* It ended meanwhile. */ }
      await child.status;
      await reading;
    },
  };
}
