import { connect } from "../../mod.ts";
import { equal, match, ok, rejectsWith } from "../support/assert.ts";
import { after, before, holds, rowsOf, shop, stepsTo } from "./shop.ts";
import { ask, gda, ROOT, seeded, type Site, siteTest, spawn } from "./support.ts";

const test = (name: string, body: (site: Site) => Promise<void>) =>
  siteTest(name, body, ["sqlite"]);
const pathOf = (url: string) => url.slice("sqlite:".length);

function failsClearly({ code, output }: { code: number; output: string }, cause: RegExp): void {
  equal(code, 1, output);
  match(output, cause);
  ok(!/^\s+at /m.test(output), output);
}

for (const journal of ["delete", "wal"]) {
  test(`six processes write one file (${journal})`, async ({ database, files }) => {
    const url = await database();
    // Each also creates the file and its tables, so that they race for that too.
    const writer = await files.write(
      "writer.ts",
      `import { connect } from "${ROOT}connect.ts";
      await using db = await connect(Deno.args[0]);
      await db.executeScript(\`PRAGMA journal_mode = ${journal};
        CREATE TABLE IF NOT EXISTS counter (id INTEGER PRIMARY KEY, n INTEGER);
        CREATE TABLE IF NOT EXISTS log (n INTEGER);
        INSERT OR IGNORE INTO counter VALUES (1, 0)\`);
      for (let round = 0; round < 30; round++) {
        await db.transaction(async (tx) => {
          const [{ n }] = (await tx.query("SELECT n FROM counter")).rows;
          await tx.execute("UPDATE counter SET n = :n", { n: n + 1 });
        });
        await db.execute("INSERT INTO log VALUES (1) RETURNING n");
        await db.insertMany("log", [{ n: 2 }, { n: 3 }]);
        for await (const _ of db.stream("SELECT * FROM log"));
      }`,
    );
    const run = () => spawn([`--config=${ROOT}deno.json`, writer, url]).done;
    for (const { code, output } of await Promise.all(Array.from({ length: 6 }, run))) {
      ok(code === 0, output);
    }
    equal(await ask(url, "SELECT n FROM counter"), 180);
    equal(await ask(url, "SELECT count(*) || ' ' || sum(n) FROM log"), "540 1080");
    equal(await ask(url, "PRAGMA integrity_check"), "ok");
  });

  // A limit on the size of files fails a write part way, as a full disk does, and needs no root.
  test(`the disk fills (${journal})`, async (site) => {
    const rows = rowsOf(5000);
    const url = await shop(site, rows.before);
    await ask(url, `PRAGMA journal_mode = ${journal}`);
    const sales = rowsOf(50_000).before.sale.slice(5000).map((row) => Object.values(row));
    const csv = await site.files.write("sale.csv", `id,book_id\n${sales.join("\n")}`);
    const catalog = await site.files.write("after.json", await after.toText("json"));
    const pulled = await site.files.write("pulled.xml", "as it was");
    const limited = (bytes: number, ...args: string[]) =>
      spawn(["--no-code-cache", "cli/main.ts", ...args], {
        before: `trap '' XFSZ; ulimit -f ${Math.ceil(bytes / 512)}`,
      }).done;
    const room = Deno.statSync(pathOf(url)).size + 20_000;
    failsClearly(await limited(room, "import", url, "sale", csv), /disk/);
    failsClearly(await limited(room, "apply", url, catalog, "--allow-destructive"), /disk/);
    equal(await ask(url, "PRAGMA integrity_check"), "ok");
    equal(await stepsTo(before, url), []);
    await holds(url, rows.before);
    await ask(url, "PRAGMA journal_mode = delete");
    failsClearly(await limited(512, "pull", url, "-o", pulled), /Cannot write ".*pulled.xml"/);
    equal(await Deno.readTextFile(pulled), "as it was");
    equal([...Deno.readDirSync(site.files.path)].length, 4);
    equal((await gda("apply", url, catalog, "--allow-destructive")).code, 0);
    await holds(url, rows.after);
  });
}

test("a full database fails the whole transaction, and the connection goes on", async (site) => {
  await using db = await connect(await site.database());
  await using one = await db.reserve();
  await one.executeScript("CREATE TABLE t (b BLOB); PRAGMA max_page_count = 20");
  await rejectsWith("transaction_aborted", () =>
    one.transaction(async (tx) => {
      await tx.execute("INSERT INTO t VALUES (1)");
      await rejectsWith("file_error", tx.execute("INSERT INTO t VALUES (zeroblob(1e6))"));
      await tx.execute("INSERT INTO t VALUES (2)");
    }));
  await one.execute("INSERT INTO t VALUES (3)");
  equal((await one.query("SELECT b FROM t")).rows, [{ b: 3 }]);
});

test("a read-only file is read, and never written", async (site) => {
  const rows = rowsOf(100).before;
  const url = await shop(site, rows);
  const catalog = await site.files.write("after.json", await after.toText("json"));
  const csv = await site.files.write("sale.csv", "id\n9000");
  const bytes = await Deno.readFile(pathOf(url));
  // Root may write anything, so the child gives that up once its modules are loaded.
  const command = await site.files.write(
    "command.ts",
    `import { main } from "${ROOT}cli/main.ts";
    import "${ROOT}data_model/import/csv.ts";
    await main(["plan", ...Deno.args.slice(0, 2)]);
    if (Deno.uid() === 0) process.seteuid(65534);
    console.log("dropped");
    Deno.exit(await main(Deno.args.slice(2)));`,
  );
  const run = (...args: string[]) =>
    spawn([`--config=${ROOT}deno.json`, command, url, catalog, ...args]).done;
  for (const [file, folder] of [[0o444, 0o777], [0o666, 0o555]]) {
    await Deno.chmod(pathOf(url), file);
    await Deno.chmod(site.files.path, folder);
    match((await run("sql", url, "SELECT count(*) + 1 FROM book")).output, /dropped[^]*101/);
    equal((await run("plan", url, catalog)).code, 2);
    failsClearly(await run("sql", url, "DELETE FROM sale"), /read-?only/);
    failsClearly(await run("import", url, "sale", csv), /read-?only/);
    failsClearly(await run("apply", url, catalog, "--allow-destructive"), /read-?only/);
    equal(await Deno.readFile(pathOf(url)), bytes);
  }
  await Deno.chmod(site.files.path, 0o700);
});

test("a file that is no database, or is damaged, is refused and left as it is", async (site) => {
  const good = await Deno.readFile(pathOf(await shop(site, rowsOf(2000).before)));
  const catalog = await site.files.write("after.json", await after.toText("json"));
  const csv = await site.files.write("sale.csv", "id\n9000");
  const random = seeded(1);
  const text = (content: string) => new TextEncoder().encode(content);
  const files = {
    "notes.txt": text("Not a database.\n".repeat(100)),
    "one_byte.txt": text("x"),
    "noise.db": good.map(() => random() * 256),
    "cut.db": good.slice(0, good.length / 2),
    "header.db": good.slice(0, 50),
  };
  for (const [name, bytes] of Object.entries(files)) {
    const url = `sqlite:${await site.files.write(name, bytes)}`;
    for (const [command, ...rest] of [["apply", catalog], ["import", "sale", csv, "--create"]]) {
      failsClearly(await gda(command, url, ...rest), new RegExp(`${name}.*(database|malformed)`));
    }
    equal(await Deno.readFile(pathOf(url)), bytes);
  }
  await rejectsWith("file_error", connect(`sqlite:${site.files.path}`));
});
