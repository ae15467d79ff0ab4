/**
 * `bench/copy.ts [speed|memory]`: the time of a copy from SQLite to PostgreSQL beside `pgloader`'s,
 * and its peak memory for 5 million rows beside 500,000.
 *
 * @module
 */

import { connect } from "../connect.ts";
import { equal } from "../tests/support/assert.ts";
import { locate } from "../tests/support/servers/binaries.ts";
import { startPostgres } from "../tests/support/servers/mod.ts";
import { run } from "../tests/support/servers/process.ts";
import { inTurn, megabytes, report } from "./measure.ts";
import { scratchFolder, script } from "./processes.ts";

const fill = (rows: number): string => `
  CREATE TABLE sale (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL, item TEXT,
    price DECIMAL(10,2), weight REAL, sold_at DATETIME);
  WITH RECURSIVE s(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM s WHERE i < ${rows})
  INSERT INTO sale SELECT i, i * 7919 % 50000, 'Item number ' || i, i % 100000 / 100.0, i / 8.0,
    datetime(1600000000 + i, 'unixepoch') FROM s;
  CREATE INDEX by_customer ON sale (customer);`;

await using folder = await scratchFolder();
await using server = await startPostgres({ settings: { autovacuum: "off", max_wal_size: "4GB" } });
await using admin = await connect(server.url);
let made = 0;

async function emptyTarget(): Promise<string> {
  await admin.execute(`CREATE DATABASE copy_${++made}`);
  return new URL(`/copy_${made}`, server.url).href;
}

async function filledFile(rows: number): Promise<string> {
  await using db = await connect(`sqlite:${folder.path}/${rows}.db`);
  await db.executeScript(fill(rows));
  return `${folder.path}/${rows}.db`;
}

async function copy(from: string, to: string): Promise<{ peak: number; verifyMs: number }> {
  return JSON.parse(await run(script("programs/copy_once.ts", from, to)));
}

async function measureSpeed(): Promise<void> {
  const [pgloader] = locate("pgloader");
  if (!pgloader) throw new Error("Cannot find pgloader. On Debian: apt-get install pgloader");
  const file = await filledFile(1_000_000);
  let stored: unknown;
  const timed = (work: (target: string) => Promise<unknown>) => async () => {
    const target = await emptyTarget();
    const start = performance.now();
    await work(target);
    const taken = performance.now() - start;
    await using db = await connect(target);
    const { rows } = await db.query(
      `SELECT count(*), sum(hashtext(concat_ws(',', id, customer, item,
      price::numeric(10,2), weight::float4, sold_at::timestamp))) FROM sale`,
    );
    equal(rows[0].count, 1_000_000);
    equal(rows, stored ??= rows, "The two copies differ");
    return taken;
  };
  const verifying: number[] = [];
  const { whole, peer } = await inTurn({
    whole: timed(async (to) => verifying.push((await copy(`sqlite:${file}`, to)).verifyMs)),
    peer: timed((to) => run([pgloader, "--root-dir", `${folder.path}/`, `sqlite://${file}`, to])),
  }, { warmUp: 0, rounds: 3 });
  report("Copy 1 million rows from SQLite to PostgreSQL, verification aside", {
    "gda": whole.map((taken, round) => taken - verifying[round]),
    "pgloader": peer,
    "gda, with verification": whole,
  }, { "pgloader": 1 });
}

async function peaksFor(rows: number): Promise<number[]> {
  const middle = await emptyTarget();
  const there = await copy(`sqlite:${await filledFile(rows)}`, middle);
  const back = await copy(middle, `sqlite:${folder.path}/back_${rows}.db`);
  return [there.peak, back.peak];
}

async function measureMemory(): Promise<void> {
  const [small, large] = [await peaksFor(500_000), await peaksFor(5_000_000)];
  for (const [at, way] of ["SQLite to PostgreSQL", "PostgreSQL to SQLite"].entries()) {
    const peaks = { "gda": [large[at]], "gda, 500,000 rows": [small[at]], "the limit": [300] };
    const targets = { "gda, 500,000 rows": 1.3, "the limit": 1 };
    report(`Peak memory to copy 5 million rows from ${way}`, peaks, targets, megabytes);
  }
}

if (Deno.args[0] !== "memory") await measureSpeed();
if (Deno.args[0] !== "speed") await measureMemory();
