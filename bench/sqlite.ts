/**
 * Queries on an SQLite file, beside prepared statements of `node:sqlite`.
 *
 * @module
 */

import { DatabaseSync } from "node:sqlite";
import { connect } from "../connect.ts";
import { BOOKS, fillBooks, keyOf } from "./books.ts";
import { checkSame, compare, race, report } from "./measure.ts";
import { scratchFolder } from "./processes.ts";

await using folder = await scratchFolder();
await using db = await connect(`sqlite:${folder.path}/books.db`);
await fillBooks(db);
using raw = new DatabaseSync(`${folder.path}/books.db`);

const POINT = "SELECT * FROM book WHERE id = ?";
const point = raw.prepare(POINT);
const points = {
  "gda": (call: number) => db.query(POINT, [keyOf(call)]),
  "node:sqlite, prepared": (call: number) => point.all(keyOf(call)),
};
await checkSame({ ...points, gda: async (call) => (await points.gda(call)).rows }, 1);
report("SQLite, point query", await race(points, { warmUp: 20, rounds: 101, calls: 1000 }), {
  "node:sqlite, prepared": 1.3,
});

const scan = raw.prepare("SELECT * FROM book");
await compare("SQLite, 100,000 rows", {
  "gda": async () => (await db.query("SELECT * FROM book")).rows,
  "node:sqlite, object rows": () => scan.all(),
}, { count: BOOKS, warmUp: 2, rounds: 15, targets: { "node:sqlite, object rows": 0.85 } });
