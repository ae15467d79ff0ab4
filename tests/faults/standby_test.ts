import { connect, type Queryable } from "../../mod.ts";
import { equal, ok, rejectsWith } from "../support/assert.ts";
import { binaries, startPostgres } from "../support/servers/mod.ts";
import { audit, openBank, type Outcomes, transfer } from "./bank.ts";
import { startStandby, urlOf } from "./clusters.ts";
import { after, before } from "./shop.ts";
import { ask, sleep, until } from "./support.ts";

const portOf = async (db: Queryable) =>
  (await db.query("SELECT inet_server_port() AS port")).rows[0].port;

for (const binary of binaries("postgres")) {
  Deno.test(`a primary and its standbys [${binary}]`, async (t) => {
    await using primary = await startPostgres({ binary, settings: { synchronous_commit: "on" } });
    await using standby = await startStandby(primary, binary);
    await using other = await startStandby(primary, binary);
    const url = urlOf([other, standby, primary], "postgres?target_session_attrs=");
    await using db = await connect(`${url}read-write`, { pool: { max: 8 } });

    await t.step("target_session_attrs picks the server", async () => {
      const expected = {
        "any": other,
        "read-write": primary,
        "primary": primary,
        "read-only": other,
        "standby": other,
        "prefer-standby": other,
      };
      for (const [target, { port }] of Object.entries(expected)) {
        await using each = await connect(url + target);
        equal([target, await portOf(each)], [target, port]);
      }
      const none = urlOf([other, standby], "postgres?target_session_attrs=primary");
      await rejectsWith("connection_failed", connect(none), /it is not primary.*it is not primary/);
    });

    await t.step("db.replica spreads reads over the standbys, and refuses writes", async () => {
      await before.migrate(db);
      await db.insertRow("author", { id: 1, name: "Austen" });
      await using wide = await connect(`${url}read-write`, { pool: { max: 24 } });
      const held = await Promise.all(Array.from({ length: 24 }, () => wide.replica.reserve()));
      const ports = new Set(await Promise.all(held.map(portOf)));
      await Promise.all(held.map((one) => one.release()));
      equal(ports, new Set([standby.port, other.port]));
      const count = () =>
        db.replica.query("SELECT * FROM author").then(({ rows }) => rows.length, () => 0);
      await until("the row arrives", async () => await count() === 1);
      await rejectsWith("read_only", db.replica.execute("DELETE FROM author"));
      ok((await after.plan(db.replica)).steps.length > 0);
      await rejectsWith("read_only", after.migrate(db.replica, { allowDestructive: true }));
      await other.kill();
      equal(await portOf(db.replica), standby.port);
    });

    await t.step("work moves to a promoted standby, and no confirmed commit is lost", async () => {
      await openBank(primary.url);
      await ask(
        primary.url,
        "ALTER SYSTEM SET synchronous_standby_names = '*'",
        "SELECT pg_reload_conf()",
      );
      const state = "SELECT sync_state FROM pg_stat_replication";
      await until("commits wait for it", async () => await ask(primary.url, state) === "sync");
      const outcomes: Outcomes = new Map();
      let [next, isOver] = [0, false];
      const callers = Array.from({ length: 8 }, async () => {
        for (; !isOver; await sleep(10)) await transfer(db, next++, outcomes);
      });
      try {
        await until("some transfers are over", () => outcomes.size > 100);
        await primary.kill();
        await ask(standby.url, "SELECT pg_promote()");
        const [first, began] = [next, performance.now()];
        await until(
          "a transfer succeeds",
          () => [...outcomes].some(([id, how]) => id >= first && how === "ok"),
        );
        console.log({ millisecondsAfterPromotion: Math.round(performance.now() - began) });
        await until("more are over", () => next > first + 100);
      } finally {
        isOver = true;
        await Promise.all(callers);
      }
      equal(await portOf(db), standby.port);
      console.log(await audit(db, outcomes));
      // With no standby left, reads go to the primary, and still cannot write.
      equal(await portOf(db.replica), standby.port);
      await rejectsWith("read_only", db.replica.execute("DELETE FROM author"));
    });
  });
}
