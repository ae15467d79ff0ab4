import { equal, ok, rejectsWith } from "../support/assert.ts";
import { startProxy } from "./proxy.ts";
import { delay, range, type Register } from "./subject.ts";

export function faults(test: Register): void {
  test("a dead idle session is replaced", async ({ open, url }) => {
    await using proxy = await startProxy(url);
    const db = await open({ pool: { max: 1 } }, proxy.url);
    for (const _ of range(3)) {
      equal((await db.query("SELECT 1 AS v")).rows, [{ v: 1 }]);
      proxy.cut();
      await delay(30);
    }
    await db.transaction((tx) => tx.query("SELECT 1"));
    proxy.cutAfter(db.dialect.family === "mysql" ? "START" : "BEGIN");
    await db.transaction((tx) => tx.query("SELECT 1"));
    equal([proxy.accepted, db.poolStatus], [5, { size: 1, idle: 1, waiting: 0 }]);
  }, "server");

  test("a session that went silent at rest is replaced", async ({ open, url }) => {
    await using proxy = await startProxy(url);
    const db = await open({ pool: { max: 1 } }, proxy.url);
    proxy.stall();
    await delay(600);
    equal([(await db.query("SELECT 1 AS v")).rows, proxy.accepted], [[{ v: 1 }], 2]);
  }, "server");

  test("a connection lost in a transaction is not replaced", async ({ open, url, seed, ids }) => {
    await seed();
    await using proxy = await startProxy(url);
    const tx = await (await open({}, proxy.url)).begin();
    await tx.insertRow("t", { id: 1 });
    proxy.cut();
    await rejectsWith("connection_lost", tx.insertRow("t", { id: 2 }));
    await rejectsWith("connection_lost", tx.insertRow("t", { id: 3 }));
    await tx.rollback();
    equal([await ids(), proxy.accepted], [[], 1]);
  }, "server");

  test("what the server may have run is not run again", async ({ open, url, seed, ids }) => {
    await seed(1);
    await using proxy = await startProxy(url);
    const db = await open({}, proxy.url);
    const increment = "UPDATE t SET id = id + 1";
    proxy.cutAfter(increment);
    await rejectsWith("connection_lost", db.execute(increment));
    proxy.cutAfter("COMMIT");
    await rejectsWith(
      "commit_unknown",
      db.transaction((tx) => tx.execute(increment), { retries: 3 }),
    );
    equal(await ids(), [3]);
  }, "server");

  test("a stream whose connection is lost throws", async ({ open, url, seed }) => {
    await seed(...range(1000));
    await using proxy = await startProxy(url);
    const db = await open({}, proxy.url);
    await rejectsWith("connection_lost", async () => {
      for await (const _ of db.stream("SELECT a.id FROM t a, t b, t c")) proxy.cut();
    });
    equal((await db.query("SELECT 1 AS v")).rows, [{ v: 1 }]);
  }, "server");

  test("a timeout settles a call on a stalled connection", async ({ open, url }) => {
    await using proxy = await startProxy(url);
    const db = await open({ pool: { max: 1 } }, proxy.url);
    const one = await db.reserve();
    proxy.stall();
    const error = await rejectsWith("timeout", one.query("SELECT 2", [], { timeout: 50 }));
    ok(error.message.includes("may have run"));
    await one.release();
    equal((await db.query("SELECT 1 AS v")).rows, [{ v: 1 }]);
  }, "server");
}
