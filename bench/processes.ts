/**
 * Whole processes: running them, and finding the peers that are programs.
 *
 * @module
 */

import { fileURLToPath } from "node:url";
import { isFile, locate } from "../tests/support/servers/binaries.ts";
import { run } from "../tests/support/servers/process.ts";

/** The path of a file, from this folder. */
export function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

/** The command line that runs a script of this folder. */
export function script(name: string, ...args: string[]): string[] {
  return [Deno.execPath(), "run", "--allow-all", "--no-lock", pathOf(name), ...args];
}

/** The command line that runs `gda`. */
export function gda(...args: string[]): string[] {
  return [Deno.execPath(), "run", "--allow-all", pathOf("../cli/main.ts"), ...args];
}

/** A folder that is removed when it is disposed. */
export async function scratchFolder(): Promise<{ path: string } & AsyncDisposable> {
  const path = await Deno.makeTempDir({ prefix: "gda_bench_" });
  return { path, [Symbol.asyncDispose]: () => Deno.remove(path, { recursive: true }) };
}

/** Atlas: the one on the path, or else conda-forge's, which is installed into `.servers`. */
export async function findAtlas(): Promise<string> {
  const folder = `${Deno.env.get("GDA_SERVERS") || pathOf("../.servers")}/atlas`;
  const [program = `${folder}/bin/atlas`] = locate("atlas");
  if (isFile(program)) return program;
  if (locate("micromamba").length === 0) {
    throw new Error("Cannot find atlas. Put it on the path, or install micromamba to fetch it");
  }
  await run(["micromamba", "create", "-yq", "-p", folder, "-c", "conda-forge", "atlasgo"]);
  return program;
}
