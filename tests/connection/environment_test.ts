import { equal, match } from "../support/assert.ts";
import { engines, engineTest } from "../support/engines.ts";
import { inChild } from "./child.ts";

/** It never closes its connection, so it also shows that idle sessions let a program end. */
const answer = (url?: string, options = {}) =>
  `const db = await connect(${JSON.stringify(url)}, ${JSON.stringify(options)});
   await db.executeScript("CREATE TABLE IF NOT EXISTS t (id INTEGER); INSERT INTO t VALUES (42)");
   console.log((await db.query("SELECT max(id) AS v FROM t")).rows[0].v);`;

Deno.test("importing and an in-memory database need no permission", async () => {
  equal(await inChild([], answer("sqlite::memory:")), "42");
});

engineTest("SQLite needs read and write on its file", async (url) => {
  const file = url.slice("sqlite:".length);
  const [read, write] = [`--allow-read=${file}`, `--allow-write=${file}`];
  const refusal = `permission_denied Cannot open "${file}": permission is missing. Run with`;
  equal(await inChild([], answer(url)), `${refusal} ${read} ${write}`);
  equal(await inChild([read], answer(url)), `${refusal} ${write}`);
  equal(await inChild([read, write], answer(url)), "42");
  match(await inChild([read], answer(url, { readOnly: true })), /^read_only/);
  const isolated = answer(url, { isolated: true });
  const sources = (await inChild([read, write], isolated)).split("Run with ")[1];
  equal(await inChild([read, write, sources], isolated), "42");
  match(
    await inChild([read, write], `await (await connect("${url}")).execute("VACUUM")`),
    /--allow-all/,
  );
}, ["sqlite"]);

engineTest("a server needs only its own address", async (url) => {
  const net = `--allow-net=${new URL(url).host}`;
  equal(await inChild([net], answer(url)), "42");
  match(await inChild([], answer(url)), new RegExp(`^permission_denied .* Run with ${net}$`));
}, ["postgres", "mysql"]);

Deno.test("with no address, DATABASE_URL is used, and then the PG variables", async () => {
  await using scratch = await engines.find(({ family }) => family === "postgres")!.scratch();
  const url = new URL(scratch.url);
  const net = `--allow-net=${url.host}`;
  const variables = {
    PGHOST: url.hostname,
    PGPORT: url.port,
    PGUSER: url.username,
    PGPASSWORD: decodeURIComponent(url.password),
    PGDATABASE: url.pathname.slice(1),
  };
  equal(await inChild([net, "--allow-env=PG*"], answer(), variables), "42");
  const both = { ...variables, DATABASE_URL: "sqlite::memory:" };
  equal(await inChild(["--allow-env"], answer(), both), "42");
  match(await inChild([], answer(), both), /^permission_denied .* --allow-env=DATABASE_URL$/);
  match(await inChild(["--allow-env"], answer()), /^invalid_url .*DATABASE_URL/);
});

for (const zone of ["America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu"]) {
  Deno.test(`every kind of value reads back on every engine in ${zone}`, async () => {
    await using stack = new AsyncDisposableStack();
    const urls: string[] = [];
    for (const engine of engines) urls.push(stack.use(await engine.scratch()).url);
    const code = `for (const url of ${
      JSON.stringify(urls)
    }) await roundTrip(await connect(url), 100);
      console.log(new Date(0).getTimezoneOffset() !== 0);`;
    equal(await inChild(["--allow-all"], code, { TZ: zone }), "true");
  });
}
