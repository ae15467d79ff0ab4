import { connect } from "../../mod.ts";
import { equal, ok } from "../support/assert.ts";
import { audit, openBank, type Outcomes, transfer } from "./bank.ts";
import { startProxy } from "./proxy.ts";
import { ask, seeded, siteTest, sleep, until } from "./support.ts";

const CALLERS = 200;
const EACH = 5;
const DURABLE = {
  postgres: { synchronous_commit: "on" },
  mysql: { innodb_flush_log_at_trx_commit: 1 },
};

siteTest(
  "transfers survive cuts, stalls and a crash of the server",
  async (site) => {
    const server = site.server!;
    const url = await site.database();
    await openBank(url);
    const random = seeded(1);
    let isRough = false;
    await using proxy = await startProxy(url, (data, link) => {
      // A commit is where a wrong answer costs most.
      const chance = isRough ? random() / (data.includes("COMMIT") ? 4 : 1) : 1;
      if (chance < 0.01) link.cut();
      else if (chance < 0.02) link.stall(random() * 100);
      else if (chance < 0.0215) link.stall();
    });
    await using db = await connect(proxy.url, { pool: { max: 20 }, connectTimeout: 2000 });
    const outcomes: Outcomes = new Map();
    let most = 0;
    isRough = true;
    const callers = Array.from({ length: CALLERS }, async (_, caller) => {
      for (let id = caller * EACH; id < (caller + 1) * EACH; id++) {
        await transfer(db, id, outcomes, { timeout: 5000, retries: 3 });
        most = Math.max(most, db.poolStatus.size);
        if (outcomes.get(id) !== "ok") await sleep(1500);
      }
    });
    await until("some transfers are over", () => outcomes.size > CALLERS);
    await server.kill();
    await server.start();
    await Promise.all(callers);
    isRough = false;

    equal(outcomes.size, CALLERS * EACH);
    const counts = await audit(db, outcomes);
    console.log(counts);
    const allowed = ["ok", "commit_unknown", "connection_lost", "connection_failed", "timeout"];
    equal(Object.keys(counts).filter((code) => !allowed.includes(code)), []);
    ok(counts.ok > 0 && counts.commit_unknown > 0 && counts.connection_lost > 0);
    ok(most <= 20, `the pool grew to ${most}`);
    await until("the pool is at rest", () => db.poolStatus.idle === db.poolStatus.size, 10_000);
    const [open, sessions] = site.family === "postgres"
      ? [
        "pg_stat_activity WHERE datname = 'db1' AND state <> 'idle'",
        "pg_stat_activity WHERE datname = 'db1'",
      ]
      : ["information_schema.innodb_trx", "information_schema.processlist WHERE db = 'db1'"];
    const none = (from: string) => async () =>
      await ask(server.url, `SELECT count(*) FROM ${from}`) === 0;
    await until("no transaction is open", none(open), 10_000);
    await db.close();
    await until("every socket is closed", () => proxy.clients.size === 0, 10_000);
    await until("the server has no session left", none(sessions), 10_000);
  },
  ["postgres", "mysql"],
  DURABLE,
);
