import { connect } from "../../connect.ts";
import { until } from "../conformance/subject.ts";
import { equal } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

engineTest(
  "calls that come together each get their own answer, and give the pool back",
  async (url) => {
    await using db = await connect(url, { pool: { max: 3 } });
    await db.execute("CREATE TABLE t (n int)");
    const divide = (by: number) =>
      db.query("SELECT 2520 / $1 AS n, (SELECT count(*) FROM t) AS seen", [by])
        .then(({ rows }) => rows[0], (error) => error.code);
    const undone = () =>
      db.transaction(async (tx) => {
        await tx.execute("INSERT INTO t VALUES (1)");
        throw new Error("undo");
      }).catch(({ message }) => message);
    const refused = await divide(0);
    // The first round opens the sessions, and shows that the query is quick.
    for (const [count, transactionAt] of [[20, 0], [20, 1], [20, 9], [400, 399]]) {
      const calls = Array.from(
        { length: count },
        (_, at) => at === transactionAt ? undone() : divide(at % 10),
      );
      equal(
        await Promise.all(calls),
        calls.map((_, at) =>
          at === transactionAt ? "undo" : at % 10 ? { n: 2520 / (at % 10), seen: 0 } : refused
        ),
      );
      equal(db.poolStatus.waiting, 0);
      // A session that was asked for may still be opening.
      await until(() => db.poolStatus.idle === db.poolStatus.size);
    }
  },
  ["postgres"],
);
