const ROOT = new URL("../..", import.meta.url);

/** The command that runs a module, or a program's text, with only these flags and variables. */
export function denoRun(
  flags: string[],
  module: string,
  env: Record<string, string> = {},
): Deno.Command {
  const config = `--config=${new URL("deno.json", ROOT).pathname}`;
  const cache = Deno.env.get("DENO_DIR") ??
    `${Deno.env.get("XDG_CACHE_HOME") ?? `${Deno.env.get("HOME")}/.cache`}/deno`;
  const inherited = Object.entries(Deno.env.toObject())
    .filter(([name]) => !/^(PG|DATABASE_URL|XDG_DATA_HOME)/.test(name));
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "--no-prompt", "--quiet", config, ...flags, module],
    cwd: ROOT,
    clearEnv: true,
    env: {
      ...Object.fromEntries(inherited),
      ...env.HOME && { DENO_DIR: cache },
      NO_COLOR: "1",
      ...env,
    },
    // A program that never ends fails its test, not the whole run.
    signal: AbortSignal.timeout(120_000),
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  });
}

/** Runs code that has `connect` in scope, and gives what it prints, or the error that it throws. */
export async function inChild(
  flags: string[],
  code: string,
  env?: Record<string, string>,
): Promise<string> {
  const child = denoRun(flags, "-", env).spawn();
  const program = `import { connect } from "${ROOT}connect.ts";
    import { roundTrip } from "${ROOT}tests/conformance/round_trip.ts";
    try { ${code} } catch (error) { console.log(error.code, error.message); }`;
  const text = code.includes("roundTrip") ? program : program.replace(/import \{ roundTrip.*/, "");
  await new Response(text).body!.pipeTo(child.stdin);
  const { stdout, stderr, signal } = await child.output();
  if (signal) throw new Error("The program did not end");
  return (new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr)).trim();
}
