import { type Queryable, sql } from "../../connect.ts";
import { equal, ok, rejects, rejectsWith } from "../support/assert.ts";
import { delay, range, type Register } from "./subject.ts";

const add = (db: Queryable, id: number) => db.execute(sql`INSERT INTO t (id) VALUES (${id})`);
const fail = () => Promise.reject(new RangeError("on purpose"));

export function transactions(test: Register): void {
  test("a transaction commits, rolls back and nests", async ({ db, seed, ids }) => {
    await seed();
    await rejects(db.transaction((tx) => add(tx, 9).then(fail)), RangeError);
    const kept = await db.transaction(async (tx) => {
      await add(tx, 1);
      await rejectsWith(
        "unique_violation",
        tx.transaction((inner) => add(inner, 2).then(() => add(tx, 1))),
      );
      await Promise.allSettled([
        tx.transaction((inner) => add(inner, 3).then(() => delay(20)).then(fail)),
        add(tx, 4),
        tx.transaction((inner) => add(inner, 5)),
      ]);
      await rejectsWith("invalid_argument", tx.execute("COMMIT"));
      await rejectsWith("invalid_argument", tx.transaction(() => {}, { readOnly: true }), "nested");
      return tx;
    });
    await rejectsWith("connection_closed", add(kept, 6));
    equal(await ids(), [1, 4, 5]);
  });

  test("begin rolls back unless committed", async ({ db, seed, ids }) => {
    await seed();
    {
      await using tx = await db.begin();
      await add(tx, 1);
    }
    {
      await using tx = await db.begin({ name: "sale", isolation: "serializable" });
      await add(tx, 2);
      await tx.savepoint("a b");
      await add(tx, 3);
      await tx.savepoint("c");
      const status = { state: "active", name: "sale", isolation: "serializable" };
      equal(tx.transactionStatus, { ...status, savepoints: ["a b", "c"] });
      await rejectsWith("unique_violation", add(tx, 3));
      await tx.rollbackTo("a b");
      await rejectsWith("invalid_argument", tx.rollbackTo("c"));
      await tx.releaseSavepoint("a b");
      {
        await using inner = await tx.begin();
        await add(inner, 4);
        await add(tx, 5);
      }
      await tx.commit();
      equal(tx.transactionStatus, undefined);
      await rejectsWith("invalid_argument", tx.commit());
    }
    equal(await ids(), [2]);
  });

  test("a swallowed failure never reports a commit that did not happen", async ({ db, seed, ids }) => {
    await seed(1);
    const outcome = await db.transaction(async (tx) => {
      await add(tx, 2);
      await add(tx, 1).catch(() => {});
    }).then(() => "committed", (error) => error.code);
    ok(["committed", "transaction_aborted"].includes(outcome));
    equal(await ids(), outcome === "committed" ? [1, 2] : [1]);
  });

  test("DDL never commits a transaction's earlier work", async ({ db, seed, ids }) => {
    await seed();
    const create = (tx: Queryable, name: string) => tx.execute(`CREATE TABLE ${name} (id INTEGER)`);
    await rejects(db.transaction((tx) => add(tx, 1).then(() => create(tx, "a")).then(fail)));
    await rejects(
      db.transaction((tx) => create(tx, "b").then(() => add(tx, 2)).then(fail)),
      RangeError,
    );
    equal(await ids(), []);
  });

  test("status on a reserved session comes from the server", async ({ db, seed, ids }) => {
    await seed();
    {
      await using one = await db.reserve();
      equal(one.inTransaction, false);
      await one.execute("BEGIN");
      equal(one.transactionStatus, { state: "active", savepoints: [] });
      await one.transaction(() => add(one, 1));
      await one.execute("COMMIT");
      equal(one.inTransaction, false);
      await one.executeScript("BEGIN; INSERT INTO t (id) VALUES (2)");
    }
    equal(await ids(), [1]);
  });

  test("concurrent callers never land inside a transaction", async ({ open, seed, ids }) => {
    await seed();
    const db = await open({ pool: { max: 3 } });
    await Promise.allSettled(
      range(30).map((id) =>
        id % 2 ? add(db, id) : db.transaction((tx) => add(tx, id).then(() => delay(2)).then(fail))
      ),
    );
    let background: Promise<unknown> | undefined;
    await rejects(db.transaction(() => (background = add(db, 99), delay(20).then(fail))));
    await background;
    equal(await ids(), [...range(30).filter((id) => id % 2), 99]);
    ok(db.poolStatus.size <= 3);
  });

  test("the outer connection inside a callback fails instead of hanging", async ({ db, seed, ids }) => {
    await seed(1);
    const update = (on: Queryable) => on.execute("UPDATE t SET id = id + 1");
    await rejectsWith(
      "deadlock",
      db.transaction((tx) => update(tx).then(() => update(db))),
      "inside",
    );
    equal(await ids(), [1]);
  });

  test("two connections that read and then write both succeed", async ({ db, open, seed, ids }) => {
    await seed(0);
    const increment = (on: Queryable) =>
      on.transaction(async (tx) => {
        const [{ id }] = (await tx.query<{ id: number }>("SELECT id FROM t")).rows;
        await delay(50);
        await tx.execute(sql`UPDATE t SET id = ${id + 1}`);
      }, { isolation: "serializable", retries: 5 });
    await Promise.all([db, await open()].map(increment));
    equal(await ids(), [2]);
  });

  test("a read-only transaction lasts for itself alone", async ({ open, seed, ids }) => {
    await seed();
    const db = await open({ pool: { max: 1 } });
    await rejectsWith("read_only", db.transaction((tx) => add(tx, 1), { readOnly: true }));
    await add(db, 2);
    await rejectsWith("invalid_argument", db.begin({ isolation: "; DROP" as never }));
    await rejectsWith("invalid_argument", db.begin({ readonly: true } as never), "readOnly");
    equal(await ids(), [2]);
  });

  test("a transaction's timeout rolls it back", async ({ db, seed, ids }) => {
    await seed();
    const never = new Promise(() => {});
    await rejectsWith(
      "timeout",
      db.transaction((tx) => add(tx, 1).then(() => never), { timeout: 100 }),
    );
    equal([await ids(), db.poolStatus.idle], [[], db.poolStatus.size]);
  });

  test("a deadlock's victim cannot go on as if in its transaction", async ({ db, seed }) => {
    await seed(1, 2);
    const both = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const outcomes = await Promise.allSettled([0, 1].map((me) =>
      db.transaction(async (tx) => {
        const mark = (id: number) => tx.updateRow("t", { name: `by ${me}` }, { id });
        await mark(1 + me);
        both[me].resolve();
        await both[1 - me].promise;
        await mark(2 - me).catch((error) => equal(error.code, "deadlock"));
        await add(tx, 10 + me);
      })
    ));
    const codes = outcomes.map((each) => each.status === "rejected" ? each.reason.code : "ok");
    equal(codes.toSorted(), ["ok", "transaction_aborted"]);
    const winner = codes.indexOf("ok");
    equal((await db.query("SELECT * FROM t ORDER BY id", [], { rows: "array" })).rows, [
      [1, `by ${winner}`],
      [2, `by ${winner}`],
      [10 + winner, null],
    ]);
  }, "server");
}
