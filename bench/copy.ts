/**
 * `deno run -A bench/copy.ts [memory|speed]`: the peak memory of `gda copy` for 500,000 and for
 * 5 million rows, and its time from SQLite to PostgreSQL beside `pgloader`'s. Exits 1 if a target
 * is missed. It starts a PostgreSQL server of its own.
 *
 * @module
 */

import { resourceUsage } from "node:process";
import { connect, copyDatabase } from "../mod.ts";
import { startPostgres } from "../tests/support/servers/mod.ts";

const fill = (rows: number): string => `
  CREATE TABLE sale (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL, item TEXT,
    price DECIMAL(10,2), weight REAL, sold_at DATETIME);
  WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < ${rows})
  INSERT INTO sale SELECT i, i * 7919 % 50000, 'Item number ' || i, i % 100000 / 100.0, i / 8.0,
    datetime(1600000000 + i, 'unixepoch') FROM s;
  CREATE INDEX by_customer ON sale (customer);`;

/** One copy, in a process of its own. Prints its peak in MB, and the time that verifying took. */
async function copyOnce(fromUrl: string, toUrl: string): Promise<void> {
  await using from = await connect(fromUrl);
  await using to = await connect(toUrl);
  let verifying: number | undefined;
  await copyDatabase(from, to, {
    onProgress: ({ stage }) => verifying ??= stage === "verify" ? performance.now() : undefined,
  });
  const verifyMs = performance.now() - verifying!;
  console.log(JSON.stringify({ peak: resourceUsage().maxRSS / 1024, verifyMs }));
}

async function timed(command: string, ...args: string[]): Promise<{ ms: number; out: string }> {
  const start = performance.now();
  const { success, stdout } = await new Deno.Command(command, { args, stderr: "inherit" }).output();
  if (!success) throw new Error(`${command} failed`);
  return { ms: performance.now() - start, out: new TextDecoder().decode(stdout) };
}

async function ours(from: string, to: string) {
  const { ms, out } = await timed(Deno.execPath(), "run", "-A", import.meta.url, "once", from, to);
  return { ms, ...JSON.parse(out) as { peak: number; verifyMs: number } };
}

async function measure(only: string | undefined): Promise<boolean> {
  await using stack = new AsyncDisposableStack();
  const folder = await Deno.makeTempDir({ prefix: "gda_bench_" });
  stack.defer(() => Deno.remove(folder, { recursive: true }));
  const server = stack.use(await startPostgres());
  const admin = stack.use(await connect(server.url));
  let made = 0;
  const empty = async (): Promise<string> => {
    await admin.execute(`CREATE DATABASE copy_${++made}`);
    return new URL(`/copy_${made}`, server.url).href;
  };
  const source = async (rows: number): Promise<string> => {
    await using db = await connect(`sqlite:${folder}/${rows}.db`);
    await db.executeScript(fill(rows));
    return `${folder}/${rows}.db`;
  };
  let met = true;

  if (only !== "speed") {
    const peaks: number[][] = [[], []];
    for (const rows of [500_000, 5_000_000]) {
      const middle = await empty();
      peaks[0].push((await ours(`sqlite:${await source(rows)}`, middle)).peak);
      peaks[1].push((await ours(middle, `sqlite:${folder}/back_${rows}.db`)).peak);
    }
    for (const [at, way] of ["SQLite to PostgreSQL", "PostgreSQL to SQLite"].entries()) {
      const [small, large] = peaks[at];
      console.log(
        `${way}: ${small.toFixed(0)} MB for 500,000 rows, ${large.toFixed(0)} MB for 5 million ` +
          `(${(large / small).toFixed(2)}×; the targets are 300 MB and 1.3×)`,
      );
      met &&= large < 300 && large <= small * 1.3;
    }
  }

  if (only !== "memory") {
    const file = await source(1_000_000);
    const summary = async (url: string): Promise<string> => {
      await using db = await connect(url);
      const sql = `SELECT count(*), sum(customer), sum(price)::numeric(20,2), max(item) FROM sale`;
      return `${(await db.query(sql, undefined, { rows: "array" })).rows}`;
    };
    const best = { gda: Infinity, verified: Infinity, pgloader: Infinity };
    for (let round = 0; round < 2; round++) {
      const [a, b] = [await empty(), await empty()];
      const { ms, verifyMs } = await ours(`sqlite:${file}`, a);
      const peer = await timed("pgloader", "--root-dir", `${folder}/`, `sqlite://${file}`, b);
      if (await summary(a) !== await summary(b)) throw new Error("The two copies differ");
      best.gda = Math.min(best.gda, ms - verifyMs);
      best.verified = Math.min(best.verified, ms);
      best.pgloader = Math.min(best.pgloader, peer.ms);
    }
    const figure = (ms: number) =>
      `${(ms / 1000).toFixed(1)} s (${(ms / best.pgloader).toFixed(2)}×)`;
    console.log(
      `1 million rows, SQLite to PostgreSQL: pgloader ${figure(best.pgloader)}, ` +
        `gda ${figure(best.gda)}, with verification ${figure(best.verified)}`,
    );
    met &&= best.gda <= best.pgloader;
  }
  return met;
}

if (Deno.args[0] === "once") await copyOnce(Deno.args[1], Deno.args[2]);
else Deno.exit(await measure(Deno.args[0]) ? 0 : 1);
