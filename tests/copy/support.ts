import { connect, DbCatalog } from "../../mod.ts";
import { type Engine, engines, type Family } from "../support/engines.ts";

export type Db = Awaited<ReturnType<typeof connect>>;

/** An empty database with its connection, both gone when disposed. */
export async function open(engine: Engine, script?: string) {
  const scratch = await engine.scratch();
  const db = await connect(scratch.url);
  const dispose = async () => {
    await db.close();
    await scratch[Symbol.asyncDispose]();
  };
  try {
    if (script) await db.executeScript(script);
  } catch (error) {
    await dispose();
    throw error;
  }
  return { db, url: scratch.url, [Symbol.asyncDispose]: dispose };
}

export const of = (...families: Family[]) => engines.filter((it) => families.includes(it.family));

/** Registers a test that copies from a database made by `script` to an empty one on each target. */
export function copyTest(
  name: string,
  sources: readonly Engine[],
  targets: readonly Engine[],
  script: string,
  body: (from: Db, to: Db, target: Engine) => Promise<void>,
): void {
  // Each engine takes part, without every pair being run.
  for (let at = 0; at < Math.max(sources.length, targets.length); at++) {
    const [source, target] = [sources[at % sources.length], targets[at % targets.length]];
    Deno.test(`${name} [${source.label} to ${target.label}]`, async () => {
      await using from = await open(source, script);
      await using to = await open(target);
      await body(from.db, to.db, target);
    });
  }
}

export async function rowsOf(db: Db, sql: string, options = {}) {
  return (await db.query(sql, undefined, { rows: "array", ...options })).rows;
}

export async function tableNames(db: Db): Promise<string[]> {
  return (await DbCatalog.fromConnection(db)).tables.map(({ name }) => name).sort();
}
