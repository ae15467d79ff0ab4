/**
 * `deno task test [--outside] [PATH…] [FLAG…]`: starts the servers that the environment does not
 * name, runs the tests and the JSDoc examples, and stops the servers. Flags go to `deno test`.
 *
 * @module
 */

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ensureBinaries } from "./servers/binaries.ts";
import { startMysql, startPostgres } from "./servers/mod.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FAMILIES = [
  { product: "postgres", variable: "GDA_TEST_POSTGRES", start: startPostgres },
  { product: "mysql", variable: "GDA_TEST_MYSQL", start: startMysql },
] as const;

let current: Deno.ChildProcess | undefined;

async function denoTest(args: string[], cwd: string): Promise<boolean> {
  current = new Deno.Command(Deno.execPath(), {
    args: ["test", "--allow-all", "--parallel", `--config=${ROOT}deno.json`, ...args],
    cwd,
    stdin: "null",
  }).spawn();
  const { success } = await current.status;
  current = undefined;
  return success;
}

async function startServers(stack: AsyncDisposableStack): Promise<void> {
  // Only some tests start a server of their own, and those fail with this same advice.
  const warn = (error: Error) => console.error(error.message);
  await ensureBinaries("pgbouncer").catch(warn);
  for (const { product, variable, start } of FAMILIES) {
    if (Deno.env.get(variable)) {
      await ensureBinaries(product).catch(warn);
      continue;
    }
    const urls: string[] = [];
    for (const binary of await ensureBinaries(product)) {
      const { url, label, port } = stack.use(await start({ binary }));
      console.error(`Started ${label} on port ${port}`);
      urls.push(`${url}#${label}`);
    }
    Deno.env.set(variable, urls.join(" "));
  }
}

/** Runs the examples in the JSDoc and the manual, in an empty folder since they may write files. */
async function testExamples(): Promise<boolean> {
  const sources = [...Deno.readDirSync(ROOT)]
    .filter(({ name, isDirectory }) => isDirectory ? !name.startsWith(".") : name.endsWith(".ts"))
    .filter(({ name }) => !["bench", "docs", "examples", "node_modules", "tests"].includes(name))
    .map(({ name }) => ROOT + name);
  const pages = [...Deno.readDirSync(`${ROOT}docs`)].filter(({ name }) => name.endsWith(".md"))
    .map(({ name }) => `${ROOT}docs/${name}`);
  const folder = await Deno.makeTempDir({ prefix: "gda_examples_" });
  try {
    return await denoTest(["--doc", ...sources, `${ROOT}README.md`, ...pages], folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

async function main(): Promise<boolean> {
  const isOutside = Deno.args[0] === "--outside";
  const args = Deno.args.slice(isOutside ? 1 : 0);
  if (isOutside) {
    const corpus = resolve(ROOT, Deno.env.get("GDA_CORPUS") || "../shared/data");
    if (!existsSync(corpus)) throw new Error(`Cannot find the data "${corpus}": set GDA_CORPUS`);
    Deno.env.set("GDA_CORPUS", corpus);
  }
  const hasPaths = args.some((arg) => arg.includes("/") && existsSync(resolve(ROOT, arg)));
  const all = isOutside ? ["tests/outside"] : ["tests", "--ignore=tests/outside,tests/faults"];

  await using stack = new AsyncDisposableStack();
  await startServers(stack);
  const passed = await denoTest(["--no-check", ...hasPaths ? [] : all, ...args], ROOT);
  return (isOutside || args.length > 0 || await testExamples()) && passed;
}

// The servers stop by themselves when this process ends.
for (const [signal, code] of [["SIGHUP", 129], ["SIGINT", 130], ["SIGTERM", 143]] as const) {
  Deno.addSignalListener(signal, () => {
    current?.kill("SIGTERM");
    Deno.exit(code);
  });
}
try {
  Deno.exit(await main() ? 0 : 1);
} catch (error) {
  console.error((error as Error).message);
  Deno.exit(1);
}
