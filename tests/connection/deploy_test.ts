import { connect } from "../../connect.ts";
import { range, until } from "../conformance/subject.ts";
import { equal, ok, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { freePort, startPgBouncer } from "../support/servers/mod.ts";
import { denoRun } from "./child.ts";

engineTest("statements work behind a pooler that swaps backends", async (url) => {
  await using pooler = await startPgBouncer(url, { default_pool_size: 3, server_round_robin: 1 });
  await using db = await connect(pooler.url);
  await db.executeScript("CREATE TABLE t (id integer)");
  await db.insertMany("t", range(5).map((id) => ({ id })));
  const ask = "SELECT $1::int AS n, pg_backend_pid() AS pid, pg_sleep(0.002)";
  const results = await Promise.all(
    range(60).map((n) => n % 2 ? db.query(ask, [7]) : db.transaction((tx) => tx.query(ask, [7]))),
  );
  equal(new Set(results.map(({ rows }) => rows[0].n)), new Set([7]));
  ok(new Set(results.map(({ rows }) => rows[0].pid)).size > 1);
  equal((await Array.fromAsync(db.stream("SELECT * FROM t", [], { batchSize: 2 }))).length, 5);
  for (const _ of range(10)) {
    await rejectsWith("timeout", db.query("SELECT pg_sleep(600)", [], { timeout: 20 }));
  }

  await using reader = await connect(pooler.url, { readOnly: true });
  for (const _ of range(4)) await rejectsWith("read_only", reader.execute("DELETE FROM t"));
  equal((await Array.fromAsync(reader.stream("SELECT * FROM t"))).length, 5);
  for (const id of range(4)) equal(await db.deleteRow("t", { id }), { changes: 1 });
}, ["postgres"]);

engineTest("the example serves through PgBouncer with no file permission", async (url) => {
  await using db = await connect(url);
  await db.executeScript(
    await Deno.readTextFile(new URL("../../examples/deploy/schema.sql", import.meta.url)),
  );
  await using pooler = await startPgBouncer(url, { default_pool_size: 2 });
  const port = freePort();
  const flags = [
    `--allow-net=0.0.0.0:${port},127.0.0.1:${pooler.port}`,
    "--allow-env=DATABASE_URL,PORT",
  ];
  const child = denoRun(flags, "examples/deploy/main.ts", {
    DATABASE_URL: pooler.url,
    PORT: String(port),
  }).spawn();
  try {
    const call = async (path: string, body?: unknown) => {
      const init = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
      const response = await fetch(`http://127.0.0.1:${port}${path}`, init);
      return [response.status, await response.json()];
    };
    await until(() => call("/books").then(() => true, () => false));
    equal(await call("/books", { title: "Emma", stock: 5 }), [201, {
      id: 1,
      title: "Emma",
      stock: 5,
    }]);
    equal(await call("/books", { title: "Emma" }), [409, { error: "unique_violation" }]);
    equal(await call("/books?after=x"), [400, { error: "invalid_value" }]);
    const sales = await Promise.all(range(12).map(() => call("/books/1/sales", {})));
    equal(sales.map(([status]) => status).sort(), range(12).map((n) => n <= 5 ? 201 : 400));
    equal(await call("/books"), [200, [{ id: 1, title: "Emma", stock: 0 }]]);
  } finally {
    child.kill();
    await child.stdin.close();
    await child.output();
  }
}, ["postgres"]);
