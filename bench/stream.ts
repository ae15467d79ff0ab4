/**
 * The peak memory of a program that streams 10 million rows, beside one that streams 1 million.
 *
 * @module
 */

import { connect } from "../connect.ts";
import { equal } from "../tests/support/assert.ts";
import { startMysql, startPostgres } from "../tests/support/servers/mod.ts";
import { run } from "../tests/support/servers/process.ts";
import { inTurn, megabytes, report } from "./measure.ts";
import { scratchFolder, script } from "./processes.ts";

async function measure(label: string, url: string): Promise<void> {
  await using db = await connect(url);
  await db.execute("CREATE TABLE part (n INTEGER PRIMARY KEY, name VARCHAR(40), weight FLOAT8)");
  const parts = Array.from({ length: 10_000 }, (_, n) => ({ n, name: `Part ${n}`, weight: n / 8 }));
  await db.insertMany("part", parts);
  const peak = (count: number) => async () => {
    const sql = `SELECT a.n * 10000 + b.n AS id, b.name, b.weight FROM part a CROSS JOIN part b
      WHERE a.n < ${count / parts.length}`;
    const { sum, peak } = JSON.parse(await run(script("programs/stream_rows.ts", url, sql)));
    equal(sum, count * (count - 1) / 2);
    return peak;
  };
  const samples = await inTurn({
    "gda": peak(10_000_000),
    "gda, 1 million rows": peak(1_000_000),
    "gda, 3 million rows": peak(3_000_000),
  }, { warmUp: 0, rounds: 1 });
  const work = `${label}, peak memory to stream 10 million rows`;
  report(work, samples, { "gda, 1 million rows": 1.2 }, megabytes);
}

{
  await using folder = await scratchFolder();
  await measure("SQLite", `sqlite:${folder.path}/parts.db`);
}
{
  await using server = await startPostgres();
  await measure("PostgreSQL", server.url);
}
await using server = await startMysql();
await measure(server.label, server.url);
