import { existsSync } from "node:fs";
import { connect } from "../../connect.ts";
import { equal, match } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { tempFolder } from "../support/files.ts";
import { execute, GDA, gda, onTerminal, shellLine } from "./support.ts";

const THOUSAND = `CREATE TABLE k (i int); INSERT INTO k VALUES ${Array(1000).fill("(7)")};`;
/** More rows than memory holds. */
const ENDLESS = "SELECT a.i AS n FROM k a, k b, k c";

/** Runs gda with its output piped into `head`, and gives gda's exit code. */
function intoHead(args: string[]) {
  return execute(["bash", "-c", `set -o pipefail; ${shellLine([...GDA, ...args])} | head -2`]);
}

engineTest("a lone query streams, and stops quietly when its reader goes", async (url) => {
  await using db = await connect(url);
  await db.executeScript(THOUSAND);
  equal(await intoHead(["sql", url, ENDLESS, "--format", "csv"]), {
    code: 0,
    stdout: "n\n7\n",
    stderr: "",
  });
});

Deno.test("a script runs to its end when its reader goes", async () => {
  await using folder = await tempFolder();
  const url = `sqlite:${folder.path}/a.db`;
  const { code, stderr } = await intoHead([
    "sql",
    url,
    `${THOUSAND} ${ENDLESS} LIMIT 60000; CREATE TABLE t (i)`,
  ]);
  equal([code, stderr], [0, "1,000 rows changed\n"]);
  await using db = await connect(url);
  equal((await db.query("SELECT * FROM t")).rows, []);
});

engineTest("a streamed query is sent as it is, and its commit is checked", async (url) => {
  await using db = await connect(url);
  await db.executeScript(`CREATE TABLE t (i int UNIQUE DEFERRABLE INITIALLY DEFERRED);
    CREATE FUNCTION put() RETURNS int LANGUAGE sql AS 'INSERT INTO t VALUES (1) RETURNING i'`);
  const sql = "SELECT put() AS a, (ARRAY[5, 6])[ :i] AS b FROM (SELECT 1 AS i) s";
  const first = await gda(["sql", url, sql, "--format", "ndjson"]);
  equal(JSON.parse(first.stdout), { a: 1, b: [5] });
  equal((await db.query("SELECT i FROM t")).rows, [{ i: 1 }]);
  const second = await gda(["sql", url, "SELECT put()"]);
  equal(second.code, 1);
  match(second.stderr, /duplicate key/);
}, ["postgres"]);

engineTest("Ctrl-C cancels a statement on the server", async (url) => {
  await using db = await connect(url);
  const running = async () =>
    (await db.query(`SELECT 1 FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event = 'PgSleep'`)).rows.length;
  await using terminal = onTerminal([...GDA, "sql", url, "SELECT 'on'; SELECT pg_sleep(60)"]);
  await terminal.expect(/1 row/);
  while (await running() === 0) await new Promise((resolve) => setTimeout(resolve, 20));
  await terminal.answer("\x03", /error: .*cancel/i);
  equal([await terminal.exit(), await running()], [1, 0]);
}, ["postgres"]);

Deno.test("a mistyped path makes no file, unless the SQL builds a database", async () => {
  await using folder = await tempFolder();
  const path = `${folder.path}/shop.db`;
  for (const sql of ["SELECT 1; PRAGMA table_info(t)", "SELEC 1", "DELETE FROM t"]) {
    const { code, stderr } = await gda(["sql", `sqlite:${path}`, sql]);
    equal([code, existsSync(path)], [1, false]);
    match(stderr, /^error: Cannot open .*does not exist\n$/);
  }
  const input = "BEGIN; CREATE TABLE t (a); INSERT INTO t VALUES ('=1'); COMMIT;";
  equal(await gda(["sql", `sqlite:${path}`], { input }), {
    code: 0,
    stdout: "",
    stderr: "1 row changed\n",
  });

  const env = { DATABASE_URL: `sqlite:${path}` };
  const [guarded, refused, faulty] = await Promise.all([
    gda(["sql", "-- all of it\nSELECT a FROM t", "--format", "csv"], { env }),
    gda(["sql", "--read-only", "DELETE FROM t"], { env }),
    gda(["sql", "-f", await folder.write("q.sql", "\nSELECT b FROM t")], { env }),
  ]);
  match(guarded.stdout, /^a\s+"?'=1"?\s+$/);
  match(guarded.stderr, /^1 cell .*--exact/);
  match(refused.stderr, /read.?only/);
  match(faulty.stderr, /q.sql:2:1: .*no such column/);
  equal([guarded.code, refused.code, faulty.code], [0, 1, 1]);
});

Deno.test("a lone argument with a colon in it is still SQL", async () => {
  const env = { DATABASE_URL: "sqlite::memory:" };
  match((await gda(["sql", "SELECT '12:30' AS at"], { env })).stdout, /12:30/);
});
