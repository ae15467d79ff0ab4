/**
 * Queries on SQLite, beside prepared statements of `node:sqlite`. On a file both sides pay for its
 * locks, so memory is the harder case for a point query.
 *
 * @module
 */

import { DatabaseSync } from "node:sqlite";
import { connect } from "../connect.ts";
import { BOOKS, books, createBooks, fillBooks, keyOf } from "./books.ts";
import { checkSame, compare, race, report } from "./measure.ts";
import { scratchFolder } from "./processes.ts";

const POINT = "SELECT * FROM book WHERE id = ?";

function openRaw(path: string): DatabaseSync {
  const raw = new DatabaseSync(path);
  raw.exec(`BEGIN; ${createBooks()}`);
  const insert = raw.prepare("INSERT INTO book VALUES (:id, :title, :author, :price)");
  for (const book of books(BOOKS, false)) insert.run(book as Record<string, string | number>);
  raw.exec("COMMIT");
  return raw;
}

async function measure(label: string, ours: string, theirs: string): Promise<void> {
  await using db = await connect(`sqlite:${ours}`);
  await fillBooks(db);
  using raw = openRaw(theirs);

  const point = raw.prepare(POINT);
  const points = {
    "gda": (call: number) => db.query(POINT, [keyOf(call)]),
    "node:sqlite, prepared": (call: number) => point.all(keyOf(call)),
  };
  await checkSame({ ...points, gda: async (call) => (await points.gda(call)).rows }, 1);
  const samples = await race(points, { warmUp: 20, rounds: 101, calls: 1000 });
  report(`${label}, point query`, samples, { "node:sqlite, prepared": 1.3 });

  const scan = raw.prepare("SELECT * FROM book");
  await compare(`${label}, 100,000 rows`, {
    "gda": async () => (await db.query("SELECT * FROM book")).rows,
    "node:sqlite, object rows": () => scan.all(),
  }, { count: BOOKS, warmUp: 2, rounds: 15, targets: { "node:sqlite, object rows": 0.85 } });
}

await using folder = await scratchFolder();
await measure("SQLite in a file", `${folder.path}/ours.db`, `${folder.path}/theirs.db`);
await measure("SQLite in memory", ":memory:", ":memory:");
