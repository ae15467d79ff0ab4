import { fileURLToPath } from "node:url";
import { connect } from "../../connect.ts";
import { tempFolder } from "../support/files.ts";
import {
  binaries,
  type Server,
  type Settings,
  startMysql,
  startPostgres,
} from "../support/servers/mod.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export type Family = "sqlite" | "postgres" | "mysql";

export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Numbers in [0, 1) that follow from a seed. */
export function seeded(seed: number): () => number {
  return () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return (Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

/** Waits until a condition holds, and fails with its description if it never does. */
export async function until(what: string, holds: () => unknown, limit = 60_000): Promise<void> {
  for (const end = Date.now() + limit; !await holds(); await sleep(25)) {
    if (Date.now() > end) throw new Error(`Waited in vain until ${what}`);
  }
}

/** Runs statements on a connection of their own, and gives the first value of the last. */
export async function ask(url: string, ...statements: string[]): Promise<unknown> {
  await using db = await connect(url);
  let value: unknown;
  for (const sql of statements) {
    value = (await db.query<unknown[]>(sql, undefined, { rows: "array" })).rows[0]?.[0];
  }
  return value;
}

/** An engine that one test has to itself. */
export interface Site extends AsyncDisposable {
  readonly family: Family;
  readonly server?: Server;
  readonly files: Awaited<ReturnType<typeof tempFolder>>;
  /** Makes an empty database and gives its URL. */
  database(): Promise<string>;
}

export async function openSite(
  family: Family,
  binary?: string,
  settings?: Settings,
): Promise<Site> {
  await using stack = new AsyncDisposableStack();
  const files = stack.use(await tempFolder());
  const start = family === "postgres" ? startPostgres : startMysql;
  const server = family === "sqlite" ? undefined : stack.use(await start({ binary, settings }));
  const owned = stack.move();
  let count = 0;
  return {
    family,
    server,
    files,
    async database() {
      const name = `db${++count}`;
      if (!server) return `sqlite:${files.path}/${name}.db`;
      await ask(server.url, `CREATE DATABASE ${name}`);
      return server.url.replace(/\w+$/, name);
    },
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}

/** Registers a test for each build of the given families. */
export function siteTest(
  name: string,
  body: (site: Site, t: Deno.TestContext) => Promise<void>,
  families: readonly Family[] = ["sqlite", "postgres", "mysql"],
  settings: Partial<Record<Family, Settings>> = {},
): void {
  for (const family of families) {
    for (const binary of family === "sqlite" ? [undefined] : binaries(family)) {
      Deno.test(`${name} [${binary ?? family}]`, async (t) => {
        await using site = await openSite(family, binary, settings[family]);
        await body(site, t);
      });
    }
  }
}

/** How a child process ended. */
export interface Outcome {
  readonly code: number;
  readonly killed: boolean;
  readonly output: string;
}

/** Starts a module of the project. `before` is shell text that runs first, such as a `ulimit`. */
export function spawn(args: string[], options: Deno.CommandOptions & { before?: string } = {}) {
  const { before = ":", ...rest } = options;
  const child = new Deno.Command("/bin/sh", {
    args: ["-c", `${before}; exec "$@"`, "sh", Deno.execPath(), "run", "-A", "--quiet", ...args],
    cwd: ROOT,
    env: { NO_COLOR: "1" },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...rest,
  }).spawn();
  let output = "";
  let hasEnded = false;
  const collect = async (stream: ReadableStream<BufferSource>) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) output += text;
  };
  const done = Promise.all([child.status, collect(child.stdout), collect(child.stderr)])
    .then(([{ code, signal }]): Outcome => ({ code, killed: signal === "SIGKILL", output }));
  void child.status.then(() => hasEnded = true);
  return {
    done,
    output: () => output,
    hasEnded: () => hasEnded,
    kill() {
      try {
        child.kill("SIGKILL");
      } catch (error) {
        // It may have ended by itself.
        if (!(error instanceof TypeError || error instanceof Deno.errors.NotFound)) throw error;
      }
    },
  };
}

/** Runs the command to its end. */
export function gda(...args: string[]): Promise<Outcome> {
  return spawn(["cli/main.ts", ...args]).done;
}
