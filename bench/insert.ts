/**
 * A million rows into PostgreSQL with `insertMany`, beside Kysely's INSERTs of 1,000 rows each in
 * one transaction.
 *
 * @module
 */

import { connect } from "../connect.ts";
import { equal } from "../tests/support/assert.ts";
import { startPostgres } from "../tests/support/servers/mod.ts";
import { books, createBooks } from "./books.ts";
import { inTurn, report } from "./measure.ts";
import { kyselyOnPg } from "./peers.ts";

const BATCH = 1000;

await using server = await startPostgres({ settings: { autovacuum: "off", max_wal_size: "4GB" } });
await using db = await connect(server.url);
await using kysely = kyselyOnPg(server.url);
await db.execute(createBooks("timestamptz"));
const rows = [...books(1_000_000, true)];

let stored: unknown;
const timed = (insert: () => Promise<unknown>) => async () => {
  await db.execute("TRUNCATE book");
  const start = performance.now();
  await insert();
  const taken = performance.now() - start;
  const [summary] =
    (await db.query("SELECT count(*), sum(hashtext(book::text)) AS digest FROM book")).rows;
  equal(summary.count, rows.length);
  equal(summary, stored ??= summary, "The two stored different rows");
  return taken;
};

const samples = await inTurn({
  "gda": timed(() => db.insertMany("book", rows)),
  "Kysely on pg": timed(() =>
    kysely.transaction().execute(async (tx) => {
      for (let at = 0; at < rows.length; at += BATCH) {
        await tx.insertInto("book").values(rows.slice(at, at + BATCH)).execute();
      }
    })
  ),
}, { warmUp: 0, rounds: 3 });
report("PostgreSQL, insert 1 million rows", samples, { "Kysely on pg": 1 / 3 });
