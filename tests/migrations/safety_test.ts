import { connect, DbCatalog } from "../../mod.ts";
import { equal, match, ok, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { loaded, lossesOf, migrate, schemaOf, sqlCatalog, texts } from "./support.ts";

const SHOP = `
  CREATE TABLE shelf (id integer PRIMARY KEY);
  CREATE TABLE book (id integer PRIMARY KEY, title varchar(20), code varchar(9), shelf_id integer);
  INSERT INTO shelf VALUES (1);
  INSERT INTO book VALUES (1, 'Emma', 'a', 1), (2, NULL, 'a', 7), (3, 'Persuasion', NULL, NULL);`;

engineTest("a destructive step needs consent, for all or by object", async (url) => {
  await using db = await loaded(url, SHOP);
  const before = await schemaOf(db);
  const plan = await sqlCatalog(
    "CREATE TABLE book (id integer PRIMARY KEY, title varchar(20), shelf_id integer)",
  ).plan(db);
  const losses = plan.steps.flatMap((step) => step.losses).map((
    { object, rows },
  ) => [object, rows]);
  equal(losses.sort(), [["book.code", 2], ["shelf", 1]]);
  match(plan.toText(), /destroys data[^]*book\.code: drops the column \(2 rows\)/);
  await rejectsWith("destructive_change", () => plan.apply(), /book\.code/);
  await rejectsWith(
    "destructive_change",
    () => plan.apply({ allowDestructive: ["book.code"] }),
    /shelf/,
  );
  equal(await schemaOf(db), before);
  await plan.apply({ allowDestructive: ["book.c*", "shelf"] });
  equal(await texts(db, "SELECT * FROM book WHERE id = 1"), [["1", "Emma", "1"]]);
});

engineTest("preflight counts the rows that would fail, with their keys", async (url) => {
  await using db = await loaded(url, SHOP);
  const before = await schemaOf(db);
  const plan = await sqlCatalog(`
    CREATE TABLE shelf (id integer PRIMARY KEY);
    CREATE TABLE book (
      id integer PRIMARY KEY, title varchar(20) NOT NULL, code varchar(9), shelf_id integer,
      pages integer NOT NULL,
      CONSTRAINT one_code UNIQUE (code), CONSTRAINT low_id CHECK (id < 3),
      CONSTRAINT on_shelf FOREIGN KEY (shelf_id) REFERENCES shelf (id))`).plan(db);
  const found = (pattern: RegExp) => {
    const problem = plan.problems.find((it) => pattern.test(`${it.object} ${it.description}`));
    return [problem?.rows, problem?.samples.toSorted()];
  };
  equal(found(/book.title no value/), [1, ["id = 2"]]);
  equal(found(/book.pages no value/), [3, ["id = 1", "id = 2", "id = 3"]]);
  equal(found(/duplicates.*one_code/), [2, ["code = a"]]);
  equal(found(/fail check low_id/), [1, ["id = 3"]]);
  equal(found(/no match in shelf/), [1, ["id = 2"]]);
  equal(plan.problems.length, 5);
  await rejectsWith(
    "preflight_failed",
    () => plan.apply(),
    /book\.title: 1 row with no value.*id = 2/,
  );
  equal(await schemaOf(db), before);
});

engineTest("a narrower type is checked against the data, and never cuts a value", async (url) => {
  await using db = await loaded(
    url,
    `
    CREATE TABLE t (id integer PRIMARY KEY, a varchar(20), n bigint);
    INSERT INTO t VALUES (1, 'short', 1), (2, 'much too long', 3000000000), (3, 'pad      ', 2)`,
  );
  const narrow = "CREATE TABLE t (id integer PRIMARY KEY, a varchar(5), n integer)";
  const plan = await sqlCatalog(narrow).plan(db);
  equal(plan.destructive, false);
  equal(plan.problems.map(({ object, rows }) => [object, rows]), [["t.a", 2], ["t.n", 1]]);
  await rejectsWith("migration_failed", () => sqlCatalog(narrow).migrate(db, { preflight: false }));
  await db.execute("DELETE FROM t WHERE id > 1");
  await migrate(db, narrow);
  equal(await texts(db, "SELECT * FROM t"), [["1", "short", "1"]]);
}, ["postgres", "mysql"]);

engineTest("a conversion needs consent when it would change a value", async (url) => {
  await using db = await loaded(
    url,
    `
    CREATE TABLE t (id integer PRIMARY KEY, code varchar(9)); INSERT INTO t VALUES (1, '7')`,
  );
  const numeric = "CREATE TABLE t (id integer PRIMARY KEY, code integer)";
  equal(await lossesOf(db, numeric), []);
  await db.execute("INSERT INTO t VALUES (2, '007')");
  equal(await lossesOf(db, numeric), ["t.code"]);
  await migrate(db, numeric, { allowDestructive: true });
  equal(await texts(db, "SELECT code FROM t"), [["7"], ["7"]]);
});

engineTest(
  "conversions that round or cut are destructive; widening is not",
  async (url, engine) => {
    const moment = engine.family === "mysql" ? "datetime" : "timestamp";
    const changes: [string, string, boolean][] = [
      ["decimal(8,2)", "decimal(8,1)", true],
      ["decimal(8,2)", "integer", true],
      ["double precision", "float4", true],
      ["bigint", "double precision", true],
      [`${moment}(6)`, `${moment}(0)`, true],
      [`${moment}(6)`, "date", true],
      ["decimal(8,2)", "decimal(12,4)", false],
      ["integer", "bigint", false],
      ["integer", "varchar(20)", false],
      ["varchar(9)", "text", false],
      ["date", `${moment}(0)`, false],
    ];
    const table = (side: 0 | 1) =>
      `CREATE TABLE t (${changes.map((it, at) => `c${at} ${it[side]}`)})`;
    await using db = await loaded(url, table(0));
    equal(await lossesOf(db, table(1)), changes.flatMap((it, at) => it[2] ? [`t.c${at}`] : []));
    await migrate(db, table(1), { allowDestructive: true });
  },
  ["postgres", "mysql"],
);

const FAILING = `
  CREATE TABLE shelf (id integer PRIMARY KEY, room integer);
  CREATE TABLE book (id integer PRIMARY KEY, title varchar(20), code varchar(9), shelf_id integer);
  CREATE UNIQUE INDEX one_code ON book (code);
  CREATE TABLE extra (id integer)`;

engineTest("a failed apply leaves the database as it was", async (url) => {
  await using db = await loaded(url, SHOP);
  const before = await schemaOf(db);
  const run = () => sqlCatalog(FAILING).migrate(db, { preflight: false });
  await rejectsWith("migration_failed", run, /one_code[^]*Nothing was changed/);
  equal(await schemaOf(db), before);
}, ["sqlite", "postgres"]);

engineTest("a failed apply says which steps ran, and the next one finishes", async (url) => {
  await using db = await loaded(url, SHOP);
  const plan = await sqlCatalog(FAILING).plan(db, { preflight: false });
  const run = () => sqlCatalog(FAILING).migrate(db, { preflight: false });
  await rejectsWith(
    "migration_failed",
    run,
    /2 steps ran[^]*1\. CREATE TABLE extra[^]*2\. ALTER TABLE shelf/,
  );
  await db.execute("DELETE FROM book WHERE id = 2");
  equal((await plan.apply()).steps.length, 1);
  equal((await sqlCatalog(FAILING).plan(db)).steps, []);
}, ["mysql"]);

engineTest("a plan runs nothing that it did not show", async (url) => {
  await using db = await loaded(url, "CREATE TABLE a (id integer)");
  const plan = await sqlCatalog("CREATE TABLE b (id integer)").plan(db);
  await db.execute("CREATE TABLE precious (id integer)");
  await rejectsWith(
    "stale_plan",
    () => plan.apply({ allowDestructive: true }),
    /drop table precious/,
  );
  equal((await schemaOf(db)).tables.map(({ name }) => name), ["a", "precious"]);
});

engineTest("migrators that start together make the change once", async (url) => {
  const results = await Promise.all([1, 2, 3, 4].map(async () => {
    await using db = await connect(url);
    return (await sqlCatalog(FAILING).migrate(db)).steps.length;
  }));
  equal(results.filter((steps) => steps > 0).length, 1);
});

engineTest("a locked table is waited for briefly, again and again", async (url) => {
  await using db = await loaded(url, SHOP);
  await using other = await connect(url);
  const catalog = sqlCatalog(`${SHOP} ALTER TABLE shelf ADD room integer`);
  await using holder = await other.begin();
  await holder.execute("UPDATE shelf SET id = 1");
  await rejectsWith("lock_timeout", () => catalog.migrate(db, { lockTimeout: 20, retries: 0 }));
  let tries = 0;
  const onStep = () => void (++tries === 2 && holder.rollback());
  await catalog.migrate(db, { lockTimeout: 200, onStep });
  ok(tries >= 2);
}, ["postgres", "mysql"]);

engineTest("planning changes nothing and evaluates no default", async (url) => {
  await using db = await loaded(
    url,
    `
    CREATE SEQUENCE n; CREATE TABLE t (id bigint DEFAULT nextval('n') + 1); INSERT INTO t VALUES (0)`,
  );
  const plan = await sqlCatalog(`CREATE SEQUENCE n; CREATE TABLE t (
    id bigint DEFAULT nextval('n') + 1::int, more bigint NOT NULL UNIQUE DEFAULT nextval('n'))`)
    .plan(db);
  equal(plan.steps.map(({ reason }) => reason), ["add column more", "add unique key on (more)"]);
  equal(await texts(db, "SELECT is_called FROM n"), [["f"]]);
}, ["postgres"]);

engineTest("what an engine cannot hold is refused, never ignored", async (url, engine) => {
  await using db = await connect(url);
  const lacking = {
    sqlite: { rowSecurity: true },
    postgres: { strict: true },
    mysql: { unlogged: true },
  };
  const columns = [{ name: "id", type: { kind: "integer" as const } }];
  const table = { name: "t", columns, constraints: [], indexes: [], ...lacking[engine.family] };
  const catalog = DbCatalog.fromModel({ tables: [table], views: [] });
  await rejectsWith("unsupported", () => catalog.plan(db), /Cannot make "t"/);
});
