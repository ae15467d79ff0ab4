import { connect, defineCatalog } from "../../mod.ts";
import { equal, ok } from "../support/assert.ts";
import { after, holds, rowsOf, shop, stepsTo } from "./shop.ts";
import { gda, siteTest, sleep } from "./support.ts";

siteTest("eight migrators start at once", async (site) => {
  const rows = rowsOf(5000);
  const file = await site.files.write("after.json", await after.toText("json"));
  const plan = `${site.files.path}/plan.json`;
  const ways = [[file], [plan], ...site.family === "postgres" ? [[file, "--online"]] : []];
  for (const way of ways) {
    const url = await shop(site, rows.before);
    equal((await gda("plan", url, file, "-o", plan)).code, 2);
    const outcomes = await Promise.all(
      Array.from({ length: 8 }, () => gda("apply", url, ...way, "--allow-destructive")),
    );
    for (const { code, output } of outcomes) ok(code === 0, `${way}: ${output}`);
    equal(outcomes.filter(({ output }) => /^Applied \d+ steps/m.test(output)).length, 1);
    equal(await stepsTo(after, url), []);
    await holds(url, rows.after);
  }
});

const ROWS = 1_000_000;

const events = (strict: boolean) =>
  defineCatalog({
    tables: {
      kind: { columns: { id: { type: "integer", primaryKey: true } } },
      event: {
        columns: {
          id: { type: "integer", primaryKey: true },
          kind: { type: "integer", ...strict && { references: "kind", notNull: true } },
          label: { type: "varchar(40)", unique: strict },
          ...strict && { seen: { type: "boolean", notNull: true, default: false } },
        },
        indexes: strict ? [{ name: "event_kind", columns: ["kind", "label"] }] : [],
        constraints: strict ? [{ kind: "check", name: "event_id", expression: "id > 0" }] : [],
      },
    },
  });

siteTest("no write fails during a migration, and online ones stall less", async (site) => {
  const stalls: number[] = [];
  for (const online of [false, true]) {
    const url = await site.database();
    await using db = await connect(url);
    await events(false).migrate(db);
    await db.executeScript(`INSERT INTO kind SELECT generate_series(0, 9);
      INSERT INTO event SELECT n, n % 10, md5(n::text) FROM generate_series(1, ${ROWS}) AS n`);
    const file = await site.files.write("events.json", await events(true).toText("json"));
    let [last, longest, isOver] = [ROWS, 0, false];
    const failures: unknown[] = [];
    const write = async () => {
      for (; !isOver; await sleep(5)) {
        const [id, began] = [++last, performance.now()];
        await db.transaction(async (tx) => {
          await tx.insertRow("event", { id, kind: id % 10, label: `new ${id}` });
          await tx.updateRow("event", { kind: 3 }, { id: id - ROWS });
          await tx.insertRow("kind", { id });
        }).catch((error) => failures.push(error));
        longest = Math.max(longest, performance.now() - began);
      }
    };
    const writers = [write(), write(), write(), write()];
    const { code, output } = await gda("apply", url, file, ...online ? ["--online"] : []);
    isOver = true;
    await Promise.all(writers);
    ok(code === 0, output);
    console.log({
      online,
      writes: last - ROWS,
      failed: failures.length,
      longestStall: longest | 0,
    });
    equal(failures, []);
    equal((await db.query("SELECT count(*) FROM event")).rows, [{ count: last }]);
    equal(await stepsTo(events(true), url), []);
    stalls.push(longest);
  }
  ok(stalls[1] < stalls[0], `the stalls were ${stalls}`);
}, ["postgres"]);
