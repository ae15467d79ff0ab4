/**
 * Queries on PostgreSQL, beside postgres.js and Kysely, each with its default pool.
 *
 * @module
 */

import postgres from "postgres";
import { connect } from "../connect.ts";
import { startPostgres } from "../tests/support/servers/mod.ts";
import { BOOKS, fillBooks, keyOf } from "./books.ts";
import { compare } from "./measure.ts";
import { kyselyOnPg } from "./peers.ts";

await using server = await startPostgres();
await using db = await connect(server.url);
await using kysely = kyselyOnPg(server.url);
await using stack = new AsyncDisposableStack();
const raw = stack.adopt(postgres(server.url), (sql) => sql.end());
await fillBooks(db, "timestamptz");
await db.execute("VACUUM ANALYZE book");

const points = {
  "gda": async (call: number) =>
    (await db.query("SELECT * FROM book WHERE id = $1", [keyOf(call)])).rows,
  "postgres.js": async (call: number) => await raw`SELECT * FROM book WHERE id = ${keyOf(call)}`,
  "Kysely on pg": (call: number) =>
    kysely.selectFrom("book").selectAll().where("id", "=", keyOf(call)).execute(),
};
await compare("PostgreSQL, point query", points, {
  count: 1,
  warmUp: 30,
  rounds: 101,
  calls: 200,
  targets: { "postgres.js": 1.1 },
});

const hundred = (point: (call: number) => Promise<unknown>) => (call: number) =>
  Promise.all(Array.from({ length: 100 }, (_, at) => point(call * 100 + at)));
await compare("PostgreSQL, 100 point queries at once", {
  "gda": hundred(points.gda),
  "postgres.js": hundred(points["postgres.js"]),
  "Kysely on pg": hundred(points["Kysely on pg"]),
}, { count: 100, warmUp: 20, rounds: 61, calls: 4, targets: { "postgres.js": 1.25 } });

await compare("PostgreSQL, 100,000 rows with a timestamp", {
  "gda": async () => (await db.query("SELECT * FROM book")).rows,
  "postgres.js": async () => await raw`SELECT * FROM book`,
  "Kysely on pg": () => kysely.selectFrom("book").selectAll().execute(),
}, { count: BOOKS, warmUp: 2, rounds: 15, targets: { "postgres.js": 1.2, "Kysely on pg": 0.5 } });
