import { sql } from "../../connect.ts";
import { equal, ok, rejects, rejectsWith } from "../support/assert.ts";
import { range, type Register, until } from "./subject.ts";

/** A thousand million rows, which no test could read whole. */
const ENDLESS = "SELECT a.id FROM t a, t b, t c";

export function streams(test: Register): void {
  test("a stream gives every row, and its columns even with none", async ({ db, seed }) => {
    await seed(...range(10));
    for (const [batchSize, count] of [[1, 10], [5, 10], [3, 10], [100, 10], [5, 0]]) {
      const seen: string[][] = [];
      const rows = db.stream(
        sql`SELECT id FROM t WHERE id <= ${count} ORDER BY id DESC`,
        undefined,
        {
          batchSize,
          onColumns: (columns) => seen.push(columns.map(({ name }) => name)),
        },
      );
      equal((await Array.fromAsync(rows)).map(({ id }) => id), range(count).reverse());
      equal(seen, [["id"]]);
    }
    await rejectsWith("undefined_table", Array.fromAsync(db.stream("SELECT * FROM nope")));
    await rejectsWith("missing_parameter", Array.fromAsync(db.stream("SELECT :a")));
  });

  test("a stream reads only what is asked for, and break frees it", async ({ open, seed }) => {
    await seed(...range(1000));
    const db = await open({ pool: { max: 1 } });
    for await (const _ of db.stream(ENDLESS)) break;
    await db.transaction(async (tx) => {
      await tx.execute("DELETE FROM t WHERE id = 1");
      for await (const _ of tx.stream(ENDLESS)) break;
      await tx.execute("DELETE FROM t WHERE id = 2");
    });
    equal((await db.query("SELECT count(*) AS n FROM t")).rows, [{ n: 998 }]);
    await db.execute("DROP TABLE t");
  });

  test("an error in the middle of a stream is thrown", async ({ db, seed }) => {
    await seed(...range(50));
    const overflow = "SELECT abs(-9223372036854775807 - CASE id WHEN 40 THEN 1 ELSE 0 END) FROM t";
    await rejectsWith("invalid_value", Array.fromAsync(db.stream(overflow, [], { batchSize: 7 })));
    equal(db.poolStatus.idle, db.poolStatus.size);
  });

  test("other statements run while a stream is open", async ({ db, seed, ids }) => {
    await seed(...range(20));
    await db.execute("CREATE TABLE u (id INTEGER PRIMARY KEY, name VARCHAR(50))");
    const options = { batchSize: 3 };
    for await (const row of db.stream("SELECT * FROM t", [], options)) {
      await db.transaction((tx) => tx.insertRow("u", row));
    }
    await db.transaction(async (tx) => {
      for await (const row of tx.stream("SELECT * FROM u", [], options)) {
        await tx.deleteRow("t", row);
      }
      await tx.insertMany("t", tx.stream("SELECT id + 100 AS id FROM u", [], options));
    });
    equal(await db.insertMany("t", db.stream("SELECT * FROM u", [], options)), { changes: 20 });
    equal(await ids(), [...range(20), ...range(20).map((id) => id + 100)]);
  });

  test("a stream does not see what is written after it began", async ({ db, seed, ids }) => {
    await seed(...range(1200));
    const copies = db.stream("SELECT id + 2000 AS id FROM t WHERE id < 9000", [], {
      batchSize: 10,
    });
    equal(await db.insertMany("t", copies), { changes: 1200 });
    const seen: unknown[] = [];
    for await (
      const { id } of db.stream("SELECT id FROM t WHERE id <= 20 ORDER BY id", [], { batchSize: 3 })
    ) {
      if (seen.push(id) === 1) await db.execute("DELETE FROM t");
    }
    equal([seen, await ids()], [range(20), []]);
  });

  test("a stream that is left open ends loudly with its owner", async ({ db, seed }) => {
    await seed(...range(1000));
    const inside = await db.transaction(async (tx) => {
      const rows = tx.stream(ENDLESS);
      await rows.next();
      return rows;
    });
    await rejectsWith("connection_closed", Array.fromAsync(inside));
    const controller = new AbortController();
    const aborted = db.stream(ENDLESS, [], { signal: controller.signal });
    await aborted.next();
    controller.abort();
    await until(() => db.poolStatus.idle === db.poolStatus.size);
    await rejectsWith("cancelled", aborted.next());
    await rejectsWith("timeout", async () => {
      for await (const _ of db.stream(ENDLESS, [], { timeout: 100 }));
    });
    const outside = db.stream(ENDLESS);
    await outside.next();
    await db.close();
    await rejectsWith("connection_closed", Array.fromAsync(outside));
  });

  test("insertMany inserts all of the rows or none", async ({ db, seed, ids }) => {
    await seed();
    const many = range(21_000).map((id) => ({ id }));
    await rejectsWith("unique_violation", db.insertMany("t", [...many, { id: 1 }]), "21001");
    await rejectsWith(
      "invalid_argument",
      db.insertMany("t", [{ id: 1 }, { id: 2, name: "" }]),
      "row 2",
    );
    await rejectsWith(
      "invalid_value",
      db.insertMany("t", [{ id: 1, name: "" }, { id: 2 }]),
      "row 2",
    );
    await rejectsWith("invalid_argument", db.insertMany("t", [[1, 2]], { columns: ["id"] }));
    await rejectsWith("undefined_column", db.insertMany("t", [{ nope: 1 }]));
    await rejects(
      db.insertMany(
        "t",
        (async function* () {
          yield* many.slice(0, 600);
          throw new RangeError("on purpose");
        })(),
      ),
      RangeError,
    );
    equal([await ids(), await db.insertMany("t", [])], [[], { changes: 0 }]);
    equal(await db.insertMany({ name: "t" }, many.values()), { changes: 21_000 });
    ok((await ids()).every((id, at) => id === at + 1));
  });
}
