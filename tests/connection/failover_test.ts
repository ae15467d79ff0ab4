import { connect, type Queryable } from "../../connect.ts";
import { equal, ok, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { binaries, startMysql } from "../support/servers/mod.ts";
import { startProxy } from "../faults/proxy.ts";
import { until } from "../faults/support.ts";

const value = async (db: Queryable, sql: string) =>
  (await db.query<unknown[]>(sql, undefined, { rows: "array" })).rows[0]?.[0];

engineTest("with one host, db.replica reads from it, and closes with it", async (url, engine) => {
  await using db = await connect(url);
  await db.executeScript("CREATE TABLE t (n integer); INSERT INTO t VALUES (1)");
  const { replica } = db;
  if (engine.family !== "sqlite") await rejectsWith("read_only", replica.execute("DELETE FROM t"));
  equal(await replica.transaction((tx) => value(tx, "SELECT n FROM t")), 1);
  await db.close();
  await rejectsWith("connection_closed", replica.query("SELECT 1"));
  await db.open();
  equal(await value(replica, "SELECT n FROM t"), 1);
});

engineTest("a server that goes silent at any point of opening fails in time", async (url) => {
  let left = Infinity;
  await using proxy = await startProxy(url, (_, link) => --left === 0 && link.stall());
  for (let silentAt = 1, opened = false; !opened; silentAt++) {
    left = silentAt;
    opened = await connect(proxy.url, { connectTimeout: 300 }).then(
      (db) => db.close().then(() => true),
      (error) => (equal(error.code, "connection_failed"), false),
    );
  }
}, ["postgres", "mysql"]);

engineTest("a cancel that gets no answer leaves no socket open", async (url) => {
  await using proxy = await startProxy(url, (data, link) => data.includes("KILL") && link.stall());
  await using db = await connect(proxy.url);
  await rejectsWith("timeout", db.query("SELECT SLEEP(5)", undefined, { timeout: 50 }));
  await db.close();
  await until("every socket is closed", () => proxy.clients.size === 0, 10_000);
}, ["mysql"]);

Deno.test("two MySQL servers", async (t) => {
  const binary = binaries("mysql")[0];
  await using one = await startMysql({ binary });
  await using two = await startMysql({ binary, settings: { sql_mode: "NO_BACKSLASH_ESCAPES" } });
  await using first = await connect(one.url);
  await using second = await connect(two.url);
  for (const admin of [first, second]) {
    await admin.executeScript(`CREATE DATABASE shop; CREATE TABLE shop.t (a text);
      CREATE USER app@localhost; GRANT ALL ON shop.* TO app@localhost`);
  }
  const lead = async (primary: Queryable, standby: Queryable) => {
    await standby.executeScript("SET GLOBAL read_only = ON");
    await primary.executeScript("SET GLOBAL read_only = OFF");
  };
  await lead(first, second);
  const hosts = `127.0.0.1:${one.port},127.0.0.1:${two.port}`;
  await using db = await connect(`mysql://app@${hosts}/shop?target_session_attrs=read-write`);

  await t.step("after a switchover one write fails, and the pool moves", async () => {
    await Promise.all([1, 2, 3].map(() => db.query("SELECT SLEEP(0.05)")));
    equal(await value(db.replica, "SELECT @@port"), two.port);
    await lead(second, first);
    await rejectsWith("read_only", db.insertRow("t", { a: "x" }));
    await Promise.all([1, 2, 3].map(() => db.insertRow("t", { a: "x" })));
    equal(await value(second, "SELECT count(*) FROM shop.t"), 3);
  });

  await t.step("a literal means the same on a server with other string rules", async () => {
    const select = `SELECT ${db.valueToSql("a\\")}`;
    for (const each of [db, db.replica]) {
      equal(await value(each, select), "a\\");
      await each.executeScript("SET @reset = 1");
      equal(await value(each, select), "a\\");
    }
  });

  await t.step(
    "a cancel does not hit a stranger with the same number after a restart",
    async () => {
      await using proxy = await startProxy(one.url, () => {});
      await using stalled = await connect(proxy.url);
      await using held = await stalled.reserve();
      const id = await value(held, "SELECT CONNECTION_ID()") as number;
      proxy.links.forEach((link) => link.stall());
      await new Promise((resolve) => setTimeout(resolve, 1000));
      await one.restart();
      await using stack = new AsyncDisposableStack();
      let stranger: Queryable;
      let number: number;
      do {
        stranger = stack.use(await connect(one.url));
        number = await value(stranger, "SELECT CONNECTION_ID()") as number;
      } while (number < id);
      ok(number === id);
      const slept = value(stranger, "SELECT SLEEP(2)").catch((error) => error.code);
      await rejectsWith("timeout", held.query("SELECT 1", undefined, { timeout: 50 }));
      equal(await slept, 0);
    },
  );
});
