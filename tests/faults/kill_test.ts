/** SIGKILL at seeded moments: nothing is lost, and a second run ends as an undisturbed one does. */

import { isDeepStrictEqual } from "node:util";
import { existsSync } from "node:fs";
import { connect, DbCatalog } from "../../mod.ts";
import { equal, ok } from "../support/assert.ts";
import { startProxy } from "./proxy.ts";
import { after, before, contents, holds, rowsOf, shop, stepsTo } from "./shop.ts";
import { ask, gda, seeded, type Site, siteTest, sleep, spawn, until } from "./support.ts";

const KILLS = Number(Deno.env.get("GDA_KILLS") ?? 12);
const rows = rowsOf(3000);

/** A command on a fresh database, and the checks after a kill and after the end. */
interface Trial {
  readonly url: string;
  args(url: string): string[];
  /** Checks what a kill left, and says which state it is. */
  afterKill(): Promise<"untouched" | "part done" | "done">;
  afterEnd(): Promise<void>;
}

/**
 * Runs a command, and kills it when its progress reaches a mark. Progress starts at the first
 * write, and is in messages to a server or in milliseconds with an SQLite file.
 */
async function runUntil({ url, args }: Trial, mark: number) {
  let progress = 0;
  if (url.startsWith("sqlite:")) {
    const child = spawn(["cli/main.ts", ...args(url)]);
    const journals = ["-journal", "-wal"].map((end) => url.slice("sqlite:".length) + end);
    let first: number | undefined;
    for (; !child.hasEnded(); await sleep(1)) {
      if (journals.some(existsSync)) first ??= performance.now();
      if (first === undefined) continue;
      progress = performance.now() - first;
      if (progress >= mark) child.kill();
    }
    return { ...await child.done, progress };
  }
  await using proxy = await startProxy(url, (data) => {
    const writes = /(ALTER TABLE|DROP VIEW|RENAME TABLE|CREATE TABLE|INSERT INTO|COPY) /;
    if (progress === 0 && !writes.test(data.toString("latin1"))) return;
    if (++progress >= mark) child.kill();
  });
  const child = spawn(["cli/main.ts", ...args(proxy.url)]);
  return { ...await child.done, progress };
}

/** The server goes on with a statement whose client has died. */
async function quiet({ family, server }: Site): Promise<void> {
  if (!server) return;
  const others = family === "postgres"
    ? "SELECT count(*) FROM pg_stat_activity WHERE datname LIKE 'db%'"
    : "SELECT count(*) FROM information_schema.processlist WHERE db LIKE 'db%'";
  await until("the dead client's sessions end", async () => await ask(server.url, others) === 0);
}

async function killOften(site: Site, seed: number, prepare: (round: number) => Promise<Trial>) {
  const whole = await prepare(0);
  const { code, output, progress } = await runUntil(whole, Infinity);
  ok(code === 0, output);
  await whole.afterEnd();

  const random = seeded(seed);
  const states: Record<string, number> = {};
  for (let kills = 0, reach = progress; kills < KILLS;) {
    const trial = await prepare(kills);
    // One moment in each equal part of the run.
    const first = await runUntil(trial, reach * (kills + random()) / KILLS);
    if (!first.killed) {
      ok(first.code === 0 && reach > 1, first.output);
      reach *= 0.8;
      continue;
    }
    kills++;
    await quiet(site);
    const state = await trial.afterKill();
    states[state] = (states[state] ?? 0) + 1;
    const second = await gda(...trial.args(trial.url));
    // Work that was complete may be refused, as rows that are there already are.
    ok(second.code === 0 || state === "done", `After kill ${kills}: ${second.output}`);
    await trial.afterEnd();
  }
  console.log(states);
}

siteTest("apply is killed", async (site) => {
  const file = await site.files.write("after.json", await after.toText("json"));
  await killOften(site, 1, async (round) => {
    const url = await shop(site, rows.before);
    const online = site.family === "postgres" && round % 2 === 0 ? ["--online"] : [];
    let way = [file, ...online];
    if (round % 3 === 1) {
      const plan = `${site.files.path}/plan.json`;
      equal((await gda("plan", url, ...way, "-o", plan)).code, 2);
      way = [plan];
    }
    return {
      url,
      args: (url) => ["apply", url, ...way, "--allow-destructive"],
      async afterKill() {
        const now = await contents(url);
        const counts = [(now.author ?? now.writer).length, now.book.length, now.sale.length];
        equal(counts, Object.values(rows.before).map((list) => list.length));
        if ((await stepsTo(after, url)).length === 0) return "done";
        if (isDeepStrictEqual(now, rows.before) && (await stepsTo(before, url)).length === 0) {
          return "untouched";
        }
        ok(
          online.length > 0 || site.family === "mysql",
          "a migration in one transaction was half done",
        );
        return "part done";
      },
      async afterEnd() {
        equal(await stepsTo(after, url), []);
        await holds(url, rows.after);
      },
    };
  });
});

siteTest("import is killed", async (site) => {
  const { author, book } = rowsOf(15_000).before;
  const lines = book.map((row) => Object.values(row).join(","));
  const file = await site.files.write("book.csv", [Object.keys(book[0]), ...lines].join("\n"));
  await killOften(site, 2, async () => {
    const url = await shop(site, { author });
    return {
      url,
      args: (url) => ["import", url, "book", file],
      async afterKill() {
        const count = await ask(url, "SELECT count(*) FROM book");
        ok(count === 0 || count === book.length, `${count} rows were imported`);
        return count === 0 ? "untouched" : "done";
      },
      afterEnd: async () => await holds(url, { author, book, sale: [] }),
    };
  });
});

siteTest("copy is killed", async (site) => {
  const file = `sqlite:${site.files.path}/source.db`;
  const source = await shop({ ...site, database: () => Promise.resolve(file) }, rows.before);
  const schemaOf = async (url: string) => {
    await using db = await connect(url);
    return JSON.stringify((await DbCatalog.fromConnection(db)).model);
  };
  /** What the undisturbed copy, which comes first, made. */
  let schema: string | undefined;
  // A view is not carried from one engine to another.
  await ask(source, "DROP VIEW titles");
  await killOften(site, 3, async () => {
    const url = await site.database();
    return {
      url,
      args: (url) => ["copy", source, url],
      async afterKill() {
        await holds(source, rows.before);
        const now = await contents(url);
        if (Object.keys(now).length === 0) return "untouched";
        const isWhole = isDeepStrictEqual(now, rows.before) && await schemaOf(url) === schema;
        return isWhole ? "done" : "part done";
      },
      async afterEnd() {
        await holds(url, rows.before);
        equal(await schemaOf(url), schema ??= await schemaOf(url));
      },
    };
  });
});
