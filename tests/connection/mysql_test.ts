import { connect, type Connection, type Queryable, sql } from "../../connect.ts";
import { equal, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

function test(name: string, body: (db: Connection) => Promise<void>): void {
  engineTest(name, async (url) => {
    await using db = await connect(url.replace(/^mysql/, "mariadb"), { pool: { max: 1 } });
    equal(db.dialect.name, /mariadb/i.test(db.serverVersion) ? "mariadb" : "mysql");
    await body(db);
  }, ["mysql"]);
}

const value = async (db: Queryable, text: string) =>
  (await db.query(text, [], { rows: "array" })).rows[0][0];

test("MySQL's own types read exactly and bind back", async (db) => {
  await using one = await db.reserve();
  await one.execute("SET sql_mode = 'STRICT_ALL_TABLES'");
  const cases: [string, string, unknown][] = [
    ["BIGINT UNSIGNED", "18446744073709551615", 2n ** 64n - 1n],
    ["TINYINT(1)", "5", 5],
    ["DECIMAL(65,30)", "1.000000000000000000000000000001", "1.000000000000000000000000000001"],
    ["DECIMAL(6,2) ZEROFILL", "0.5", "0.50"],
    ["FLOAT", "1.2345678", 1.2345678],
    ["FLOAT", "3.402823466e38", 3.4028234663852886e38],
    ["DATE", "'0000-00-00'", "0000-00-00"],
    ["DATETIME", "'2020-00-10 01:02:03'", "2020-00-10 01:02:03"],
    ["TIME", "'-838:59:59'", "-838:59:59"],
    ["YEAR", "2024", 2024],
    ["BIT(9)", "257", Uint8Array.of(1, 1)],
    ["SET('a','b')", "'a,b'", "a,b"],
    ["TEXT CHARACTER SET latin1 COLLATE latin1_bin", "'é€'", "é€"],
    ["POINT", "POINT(0, 2)", Uint8Array.fromHex(`000000000101000000${"0".repeat(30)}40`)],
  ];
  await one.execute(`CREATE TABLE t (${cases.map(([type], at) => `c${at} ${type}`)})`);
  await one.execute(`INSERT INTO t VALUES (${cases.map(([, stored]) => stored)})`);
  await one.insertRow("t", (await one.query("SELECT * FROM t")).rows[0]);
  const expected = cases.map(([, , read]) => read);
  equal((await one.query("SELECT * FROM t", [], { rows: "array" })).rows, [expected, expected]);
  await rejectsWith("invalid_value", one.query(sql`SELECT ${Infinity}`));
});

test("a procedure is defined under DELIMITER, and all of its results are kept", async (db) => {
  const script =
    "DELIMITER //\nCREATE PROCEDURE p() BEGIN SELECT 1 AS a; SELECT 2 AS b; END//\nDELIMITER ;\nCALL p();";
  const seen: unknown[] = [];
  await db.executeScript(script, {
    onResult: ({ rows, more }) => seen.push([rows, more?.[0].rows]),
  });
  equal(seen, [[[], undefined], [[{ a: 1 }], [{ b: 2 }]]]);
  await rejectsWith("unsupported", Array.fromAsync(db.stream("CALL p()")), "second");
  await db.execute("CREATE PROCEDURE opens() START TRANSACTION");
  await rejectsWith("invalid_argument", db.execute("CALL opens()"), "left a transaction open");
});

test("a session's mode, zone and database are followed, and then reset", async (db) => {
  const name = await value(db, "SELECT DATABASE()");
  await db.executeScript(String.raw`CREATE TABLE t (a TEXT, moment TIMESTAMP NULL);
    SET sql_mode = 'NO_BACKSLASH_ESCAPES'; INSERT INTO t VALUES ('a\', '2020-01-01'); USE mysql`);
  equal([await value(db, "SELECT a FROM t"), await value(db, "SELECT DATABASE()")], ["a\\", name]);
  await db.transaction(async (tx) => {
    equal(await value(tx, "SELECT moment FROM t"), "2020-01-01 02:00:00");
    await rejectsWith("invalid_value", tx.insertRow("t", { moment: new Date() }), "time_zone");
  }, { settings: { time_zone: "+02:00", lock_wait_timeout: 7 } });
  equal(await value(db, "SELECT moment FROM t"), Temporal.Instant.from("2020-01-01T00:00Z"));
  equal(await value(db, "SELECT @@lock_wait_timeout = @@GLOBAL.lock_wait_timeout"), 1);
});

test("several reads go in one round trip, and only on request", async (db) => {
  await db.execute("CREATE TABLE t (id INTEGER)");
  const options = { verbatim: true, multiple: true };
  const text = "SELECT count(*) AS a FROM t; SELECT '?' AS b";
  const { rows, more } = await db.query(text, undefined, options);
  equal([rows, more?.[0].rows], [[{ a: 0 }], [{ b: "?" }]]);
  await rejectsWith("read_only", db.query("SELECT 1; DROP TABLE t", undefined, options));
  await rejectsWith("syntax_error", db.query(text, undefined, { verbatim: true }));
});

test("a value too large for a packet is refused, and the session kept", async (db) => {
  const bytes = new Uint8Array(await value(db, "SELECT @@max_allowed_packet") as number);
  await db.transaction((tx) =>
    rejectsWith("limit_exceeded", tx.query(sql`SELECT ${bytes}`), "max_allowed")
  );
});

test("a role lasts for its transaction", async (db) => {
  const role = `r_${crypto.randomUUID().slice(0, 8)}`;
  await db.executeScript(`CREATE ROLE ${role}; GRANT ${role} TO CURRENT_USER`);
  try {
    const isActive = (on: Queryable) =>
      value(on, `SELECT coalesce(CURRENT_ROLE(), '') LIKE '%${role}%'`);
    equal([await db.transaction(isActive, { role }), await isActive(db)], [1, 0]);
  } finally {
    await db.execute(`DROP ROLE ${role}`);
  }
});

test("a last row that could not be found is refused before the INSERT", async (db) => {
  await db.execute("CREATE TABLE t (id VARCHAR(40) DEFAULT (uuid()) PRIMARY KEY, n INTEGER)");
  const inserting = db.insertRow("t", { n: 1 }, { lastRow: true });
  if (db.dialect.name === "mariadb") return equal(typeof (await inserting).lastRow!.id, "string");
  await rejectsWith("unsupported", inserting, "Nothing was inserted");
  equal(await value(db, "SELECT count(*) FROM t"), 0);
});

test("text stays whole whatever character set a script declares", async (db) => {
  await db.execute("CREATE TABLE t (s TEXT CHARACTER SET utf8mb4)");
  for (const set of ["NAMES latin1", "NAMES utf8", "character_set_client = latin1"]) {
    await db.executeScript(`DELETE FROM t; /*!40101 SET ${set} */; INSERT INTO t VALUES ('é€😀')`);
    equal(await value(db, "SELECT s FROM t"), "é€😀");
  }
});

test("what a procedure sets does not spoil its session", async (db) => {
  await db.executeScript(`CREATE TABLE t (at TIMESTAMP NULL); INSERT INTO t VALUES ('2020-01-01');
    CREATE PROCEDURE zone() SET time_zone = '+05:00'; CREATE PROCEDURE hold() SET autocommit = 0`);
  await db.execute("CALL zone()");
  equal(await value(db, "SELECT at FROM t"), "2020-01-01 05:00:00");
  await db.execute("CALL hold()");
  await rejectsWith("invalid_argument", db.execute("DELETE FROM t"), "rolled back");
  equal(await value(db, "SELECT at FROM t"), Temporal.Instant.from("2020-01-01T00:00Z"));
});

test("a value is not converted to the type of the one before it", async (db) => {
  await db.execute("CREATE TABLE t (id SERIAL, s VARCHAR(30))");
  const values = [7, "007", 2.5, 9007199254740993n, "x", 2n ** 63n, -1, Uint8Array.of(255, 0)];
  for (const each of values) {
    equal((await db.query("SELECT ? AS v", [each])).rows, [{ v: each }]);
    if (typeof each !== "object") await db.execute("INSERT INTO t (s) VALUES (?)", [each]);
  }
  equal(await value(db, "SELECT GROUP_CONCAT(s ORDER BY id) FROM t"), values.slice(0, -1).join());
});

test("arithmetic on a decimal's text is exact", async (db) => {
  await db.executeScript(
    "CREATE TABLE t (d DECIMAL(30,2)); INSERT INTO t VALUES (12345678901234567890.13)",
  );
  await db.execute("UPDATE t SET d = d + ? WHERE ? = '01'", ["0.01", "01"]);
  equal(await value(db, "SELECT d FROM t"), "12345678901234567890.14");
});

test("text is not converted to the type that its column once had", async (db) => {
  await db.execute("CREATE TABLE t (n INT, d DATE)");
  await db.insertRow("t", { n: "1", d: "2020-01-01" });
  await db.execute("ALTER TABLE t MODIFY n TEXT, MODIFY d TEXT");
  await db.insertRow("t", { n: "007", d: "2020-1-2" });
  equal(await value(db, "SELECT MIN(CONCAT(n, ' ', d)) FROM t"), "007 2020-1-2");
});

engineTest("a table that cannot roll back refuses a long value in any row", async (url) => {
  await using db = await connect(url);
  await db.execute("CREATE TABLE t (a varchar(2)) ENGINE = MyISAM");
  await rejectsWith("invalid_value", db.insertMany("t", [{ a: "ok" }, { a: "long" }]));
  equal((await db.query("SELECT a FROM t")).rows, [{ a: "ok" }]);
}, ["mysql"]);
