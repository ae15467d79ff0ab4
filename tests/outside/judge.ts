import { execute, ROOT } from "../cli/support.ts";
import { corpusPath } from "./corpus.ts";

export const FAULTS = corpusPath("migrations/reported_faults.json");

export const SCHEMAS = [...Deno.readDirSync(corpusPath("schemas"))]
  .map(({ name }) => corpusPath(`schemas/${name}`)).sort();

/** What the migration judge prints. It starts its own servers and reads them with their own tools. */
export async function judge(...args: string[]): Promise<string[]> {
  const { stdout, stderr } = await execute([corpusPath("../judge/judge"), ...args], { cwd: ROOT });
  return (stdout + stderr).trim().split("\n");
}
