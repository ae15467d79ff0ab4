/** PostgreSQL and PgBouncer refuse to run as root, so root runs every server as `nobody`. */
export const isRoot: boolean = Deno.uid() === 0;
const NOBODY = 65534;
const account = isRoot ? { uid: NOBODY, gid: NOBODY } : {};

/** A server sees none of the caller's `PG*` or `MYSQL_*` variables, and logs in English. */
function serverOptions(folder: string): Deno.CommandOptions {
  const env = { PATH: Deno.env.get("PATH") ?? "", HOME: folder, TMPDIR: folder, LC_ALL: "C" };
  return { ...account, cwd: folder, clearEnv: true, env };
}

/** Runs a program to its end and gives its output. A failure throws with all that it printed. */
export async function run(command: string[], options: Deno.CommandOptions = {}): Promise<string> {
  const [program, ...args] = command;
  const result = await new Deno.Command(program, { args, stdin: "null", ...options }).output();
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  if (result.success) return text(result.stdout);
  throw new Error(`${command.join(" ")} failed:\n${text(result.stdout)}${text(result.stderr)}`);
}

/** A loopback port that nothing listens on at this moment. */
export function freePort(): number {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  listener.close();
  return listener.addr.port;
}

/**
 * Starts a shell script that waits for a line on its input. The input also ends when this process
 * dies, however it dies, so the script's clean-up runs even after SIGKILL.
 */
function guardian(script: string, args: string[], options: Deno.CommandOptions) {
  const child = new Deno.Command("/bin/sh", {
    ...options,
    args: ["-c", script, "sh", ...args],
    stdin: "piped",
    stdout: "null",
    stderr: "null",
    detached: true,
  }).spawn();
  let hasEnded = false;
  const ended = child.status.then(() => void (hasEnded = true));
  let told: Promise<void> | undefined;
  const send = async (line: string) => {
    const writer = child.stdin.getWriter();
    // The script may have ended already, which breaks the pipe.
    await writer.write(new TextEncoder().encode(`${line}\n`)).catch(() => {});
    await writer.close().catch(() => {});
    await ended;
  };
  return { hasEnded: () => hasEnded, tell: (line: string) => told ??= send(line) };
}

// After a crash the server may still be writing, so the removal is repeated.
const REMOVE = `read -r _ || for _ in 1 2 3 4 5; do sleep 1; rm -rf "$1"; done; rm -rf "$1"`;

const SUPERVISE = `
  fallback=$1; shift
  exec 3<&0
  "$@" </dev/null >server.log 2>&1 3<&- &
  server=$!
  { read -r signal <&3; kill -s "\${signal:-$fallback}" $server; } &
  watcher=$!
  wait $server
  kill $watcher
`;

/** A temporary folder that a server's account owns. */
export interface Workspace extends AsyncDisposable {
  readonly path: string;
  /** Writes a file that only the server's account can read, and gives its path. */
  write(name: string, content: string): Promise<string>;
  /** Runs a program there, as the server's account. */
  run(command: string[]): Promise<string>;
}

/** Makes a folder that is removed when it is disposed or this process dies. */
export async function makeWorkspace(): Promise<Workspace> {
  // Not TMPDIR: a socket's path must be short, and `nobody` must be able to reach it.
  const path = await Deno.makeTempDir({ dir: "/tmp", prefix: "gda_server_" });
  if (isRoot) await Deno.chown(path, NOBODY, NOBODY);
  const remover = guardian(REMOVE, [path], { ...account, cwd: "/" });
  return {
    path,
    async write(name, content) {
      const file = `${path}/${name}`;
      await Deno.writeTextFile(file, content, { mode: 0o600 });
      if (isRoot) await Deno.chown(file, NOBODY, NOBODY);
      return file;
    },
    run: (command) => run(command, serverOptions(path)),
    [Symbol.asyncDispose]: () => remover.tell("now"),
  };
}

/** How to run one kind of server. */
export interface Program {
  /** The command line, for a port. */
  command(port: number): string[] | Promise<string[]>;
  /** What the log says once the server takes connections. */
  readonly ready: RegExp;
  /** The signals that stop it cleanly, and at once. */
  readonly signals: { readonly stop: string; readonly kill: string };
}

/** A running server, which is killed and removed when it is disposed or this process dies. */
export interface ServerProcess extends AsyncDisposable {
  /** Its port on 127.0.0.1, which a restart keeps. */
  readonly port: number;
  /** Its folder, which also holds its Unix socket. */
  readonly folder: string;
  /** Shuts it down cleanly. */
  stop(): Promise<void>;
  /** Ends it as a crash would. */
  kill(): Promise<void>;
  /** Starts it again, on the same port and data. */
  start(): Promise<void>;
  /** Stops it, then starts it. */
  restart(): Promise<void>;
  /** What it has logged since it last started. */
  log(): Promise<string>;
}

const START_TIMEOUT = 180_000;

/** Prepares a server in a new workspace, starts it on a free port and waits until it is ready. */
export async function launch(
  prepare: (workspace: Workspace) => Promise<Program>,
): Promise<ServerProcess> {
  await using cleanup = new AsyncDisposableStack();
  const workspace = cleanup.use(await makeWorkspace());
  const program = await prepare(workspace);
  const log = () => Deno.readTextFile(`${workspace.path}/server.log`);
  let running: ReturnType<typeof guardian> | undefined;
  let port = freePort();

  const kill = async () => await running?.tell(program.signals.kill);
  const stop = async () => await running?.tell(program.signals.stop);
  const start = async () => {
    await stop();
    await workspace.write("server.log", "");
    const command = await program.command(port);
    running = guardian(
      SUPERVISE,
      [program.signals.kill, ...command],
      serverOptions(workspace.path),
    );
    const deadline = Date.now() + START_TIMEOUT;
    while (!program.ready.test(await log())) {
      if (running.hasEnded() || Date.now() > deadline) {
        throw new Error(`${command[0]} did not start:\n${await log()}`);
      }
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  };

  cleanup.defer(kill);
  for (let tries = 1;; tries++) {
    try {
      await start();
      break;
    } catch (error) {
      // Another process can take the port between choosing it and binding it.
      if (tries === 5 || !/already in use/i.test(String(error))) throw error;
      port = freePort();
    }
  }
  const owned = cleanup.move();
  return {
    port,
    folder: workspace.path,
    stop,
    kill,
    start,
    restart: start,
    log,
    [Symbol.asyncDispose]: () => owned.disposeAsync(),
  };
}
