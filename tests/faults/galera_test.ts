import { connect, type Queryable } from "../../mod.ts";
import { equal, ok, rejectsWith } from "../support/assert.ts";
import { audit, openBank, type Outcomes, transfer } from "./bank.ts";
import { isSynced, startGalera, urlOf } from "./clusters.ts";
import { after, before, holds, rowsOf } from "./shop.ts";
import { ask, sleep, until } from "./support.ts";

const portOf = async (db: Queryable) => (await db.query("SELECT @@port AS port")).rows[0].port;

Deno.test("a Galera cluster of three", async (t) => {
  await using stack = new AsyncDisposableStack();
  const nodes = await startGalera(stack);
  await ask(nodes[0].url, "CREATE DATABASE bank", "CREATE DATABASE shop");
  await openBank(urlOf([nodes[0]], "bank"));
  const outcomes: Outcomes = new Map();
  let next = 0;

  await t.step("a migration reaches every node", async () => {
    const rows = rowsOf(200);
    await using db = await connect(urlOf(nodes, "shop"));
    await before.migrate(db);
    for (const [table, list] of Object.entries(rows.before)) await db.insertMany(table, list);
    await after.migrate(db, { allowDestructive: true });
    for (const node of nodes) await holds(urlOf([node], "shop"), rows.after);
  });

  await t.step("a certification conflict is retried", async () => {
    await using one = await connect(urlOf([nodes[0]], "shop"));
    await using two = await connect(urlOf([nodes[1]], "shop"));
    const add = "UPDATE book SET stock = stock + 1 WHERE id = 0";
    let attempts = 0;
    const race = (retries: number) =>
      one.transaction(async (tx) => {
        await tx.execute(add);
        if (attempts++ < 2) await two.execute(add);
      }, { retries });
    await rejectsWith("deadlock", race(0));
    await race(1);
    equal([attempts, (await one.query("SELECT stock FROM book WHERE id = 0")).rows], [3, [{
      stock: 3,
    }]]);
  });

  await t.step("transfers on all nodes at once all succeed", async () => {
    await using db = await connect(urlOf(nodes, "bank?load_balance_hosts=random"), {
      pool: { max: 12 },
    });
    let begun = 0;
    db.on("transaction", ({ action }) => begun += action === "begin" ? 1 : 0);
    await Promise.all(
      Array.from({ length: 300 }, () => transfer(db, next++, outcomes, { retries: 100 })),
    );
    equal(await audit(db, outcomes), { ok: 300 });
    console.log({ retried: begun - 300 });
    ok(begun > 300, "there was no conflict");
  });

  const disturbed = async (order: number[], disturb: () => Promise<unknown>) => {
    const listed = order.map((at) => nodes[at]);
    await using db = await connect(urlOf(listed, "bank"), { pool: { max: 8 } });
    equal(await portOf(db), listed[0].port);
    let isOver = false;
    const start = next;
    const callers = Array.from({ length: 8 }, async () => {
      for (; !isOver; await sleep(10)) await transfer(db, next++, outcomes, { retries: 20 });
    });
    try {
      await until("some transfers are over", () => next > start + 50);
      await disturb();
      const first = next;
      const made = () => [...outcomes].filter(([id, how]) => id >= first && how === "ok").length;
      await until("transfers succeed again", () => made() > 50);
    } finally {
      isOver = true;
      await Promise.all(callers);
    }
    equal(await portOf(db), listed[1].port);
    await audit(db, outcomes);
    console.log(await audit(db, new Map([...outcomes].filter(([id]) => id >= start))));
  };

  await t.step("work leaves a node that is cut off from the others", async () => {
    const isolate = (flag: number) =>
      ask(nodes[2].url, `SET GLOBAL wsrep_provider_options = 'gmcast.isolate=${flag}'`);
    // With this, as by default, nothing but gda's own probe shows that the node is cut off.
    await ask(nodes[2].url, "SET GLOBAL wsrep_sync_wait = 0");
    await disturbed([2, 1, 0], () => isolate(1));
    await using late = await connect(urlOf([nodes[2], nodes[1]], "bank"));
    equal(await portOf(late), nodes[1].port);
    await isolate(0);
    await until("it is back", () => isSynced(nodes[2]));
    await ask(nodes[2].url, "SET GLOBAL wsrep_sync_wait = 1");
  });

  await t.step("work leaves a node that crashes", () => disturbed([0, 1, 2], nodes[0].kill));
  await t.step("work leaves a node that is stopped", () => disturbed([1, 2, 0], nodes[1].stop));
});
