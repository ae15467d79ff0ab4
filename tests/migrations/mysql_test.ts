import { equal, rejectsWith } from "../support/assert.ts";
import { type Engine, engineTest } from "../support/engines.ts";
import { loaded, lossesOf, migrate, pullAndRebuild, sqlCatalog, texts } from "./support.ts";

function test(name: string, body: (url: string, engine: Engine) => Promise<void>) {
  engineTest(name, body, ["mysql"]);
}

test("a pulled catalog rebuilds every kind of object, in each spelling", async (url, engine) => {
  const script = `
    CREATE TABLE t (
      id serial PRIMARY KEY, mood enum('a', 'b''c') NOT NULL DEFAULT 'a', tags set('x', 'y'),
      face varchar(9) DEFAULT 'it''s \\\\ 😀' COMMENT 'a''b', bytes varbinary(4) DEFAULT 0x00ff41,
      old char(3) CHARACTER SET latin1, body text DEFAULT ('x'), doc json, flag bool DEFAULT true,
      price decimal(5,2) unsigned DEFAULT 1.5 CHECK (price BETWEEN 0 AND 9), day date DEFAULT (CURRENT_DATE),
      seen timestamp(3) NOT NULL DEFAULT now(3) ON UPDATE now(3), at point NOT NULL, bits bit(3) DEFAULT 5,
      twice decimal(6,2) AS (price * 2) VIRTUAL, hidden int INVISIBLE,
      KEY head (face(3) DESC, price) COMMENT 'hi', FULLTEXT (body), SPATIAL KEY (at)
    ) ROW_FORMAT = dynamic STATS_PERSISTENT = 1 COMMENT 'all kinds';
    CREATE TABLE c (t_id bigint unsigned, FOREIGN KEY (t_id) REFERENCES t (id) ON DELETE CASCADE);
    CREATE TABLE parts (n int) PARTITION BY RANGE (n) (PARTITION a VALUES LESS THAN (9), PARTITION b VALUES LESS THAN (MAXVALUE));
    CREATE FUNCTION f(a integer) RETURNS varchar(9) DETERMINISTIC RETURN concat('é\\\\', a);
    CREATE SQL SECURITY INVOKER VIEW v AS SELECT id, f(flag) AS x FROM t WHERE id IN (SELECT t_id FROM c);
    CREATE VIEW w (n) AS SELECT count(*) FROM v;
    CREATE EVENT e ON SCHEDULE EVERY 1 DAY STARTS '2037-01-01' DO DELETE FROM c;
    DELIMITER //
    CREATE TRIGGER z BEFORE INSERT ON c FOR EACH ROW BEGIN SET @a = 'x''y'; SET @b = 2; END//
    CREATE TRIGGER a BEFORE INSERT ON c FOR EACH ROW SET @b = 3//
    CREATE PROCEDURE p(OUT a int) BEGIN SET a = 1; END//`;
  await pullAndRebuild(url, engine, script, async (copy) => {
    await copy.execute("INSERT INTO t (at) VALUES (point(1, 2))");
    equal(await texts(copy, "SELECT face, hex(bytes) FROM t"), [["it's \\ 😀", "00FF41"]]);
  });
});

test("columns move, and a key changes type under its foreign key", async (url) => {
  const schema = (type: string, columns: string) => `
    CREATE TABLE p (id ${type} PRIMARY KEY);
    CREATE TABLE c (${columns}, p_id ${type}, FOREIGN KEY (p_id) REFERENCES p (id));`;
  await using db = await loaded(
    url,
    `${schema("int", "a int, b int")} INSERT INTO p VALUES (1); INSERT INTO c VALUES (2, 3, 1)`,
  );
  await migrate(
    db,
    `${
      schema("bigint unsigned", "first int, b int, middle int, a int")
    } CREATE INDEX wide ON c (p_id, a)`,
  );
  equal(await texts(db, "SELECT * FROM c"), [[null, "3", null, "2", "1"]]);
  await migrate(db, schema("bigint unsigned", "first int, b int, middle int, a int"));
  await rejectsWith("foreign_key_violation", () => db.execute("INSERT INTO c (p_id) VALUES (9)"));
});

test("a character set that lacks a character is found first", async (url) => {
  const schema = (charset: string) =>
    `CREATE TABLE t (id int PRIMARY KEY, a varchar(9)) CHARSET ${charset};`;
  await using db = await loaded(
    url,
    `${schema("utf8mb4")} INSERT INTO t VALUES (1, 'é'), (2, '漢')`,
  );
  await rejectsWith("preflight_failed", () => sqlCatalog(schema("latin1")).migrate(db), /id = 2/);
  await db.execute("DELETE FROM t WHERE id = 2");
  await migrate(db, schema("latin1"));
  equal(await texts(db, "SELECT a, hex(a) FROM t"), [["é", "E9"]]);
});

test("labels keep their text when reordered, and need consent to go", async (url) => {
  const schema = (labels: string) => `CREATE TABLE t (e enum(${labels}), s set(${labels}));`;
  await using db = await loaded(url, `${schema("'a', 'b', 'c'")} INSERT INTO t VALUES ('a', 'b')`);
  await migrate(db, schema("'new', 'c', 'b', 'a'"));
  equal(await lossesOf(db, schema("'b', 'a'")), ["t.e", "t.s"]);
  await migrate(db, schema("'b', 'a'"), { allowDestructive: true });
  equal(await texts(db, "SELECT * FROM t"), [["a", "b"]]);
});

test("AUTO_INCREMENT does not renumber a zero without consent", async (url) => {
  await using db = await loaded(
    url,
    "CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (0)",
  );
  equal(await lossesOf(db, "CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY)"), ["t.id"]);
});

test("a fill leaves ON UPDATE columns as they were", async (url) => {
  const schema = (column: string) =>
    `CREATE TABLE t (seen datetime ON UPDATE CURRENT_TIMESTAMP, ${column});`;
  await using db = await loaded(
    url,
    `${schema("a int")} INSERT INTO t VALUES ('2001-01-01', NULL)`,
  );
  await migrate(db, schema("\n-- @fill 5\na int NOT NULL"));
  equal(await texts(db, "SELECT year(seen), a FROM t"), [["2001", "5"]]);
});

test("generated columns change kind, and partitions change, with their values", async (url) => {
  await using db = await loaded(
    url,
    "CREATE TABLE t (n int, g int AS (n + 1) VIRTUAL); INSERT INTO t (n) VALUES (1)",
  );
  for (
    const rest of [
      "AS (n + 2) STORED) PARTITION BY HASH (n) PARTITIONS 2",
      "AS (n + 2) VIRTUAL)",
      ")",
    ]
  ) {
    await migrate(db, `CREATE TABLE t (n int, g int ${rest}`);
    equal(await texts(db, "SELECT * FROM t"), [["1", "3"]]);
  }
});

test("a routine keeps its definer and grants when it is made again", async (url) => {
  const user = `gda_${crypto.randomUUID().slice(0, 8)}`;
  await using db = await loaded(
    url,
    `CREATE USER ${user};
    CREATE DEFINER = ${user} PROCEDURE p() SELECT 1; GRANT EXECUTE ON PROCEDURE p TO ${user}`,
  );
  try {
    const access = () =>
      Promise.all([
        texts(db, `SHOW GRANTS FOR ${user}`),
        texts(
          db,
          "SELECT definer FROM information_schema.routines WHERE routine_schema = DATABASE()",
        ),
      ]);
    const before = await access();
    await migrate(db, "CREATE PROCEDURE p() SELECT 2");
    equal(await access(), before);
  } finally {
    await db.executeScript(`DROP PROCEDURE p; DROP USER ${user}`);
  }
});

test("a fill that fails is not taken as done by the next apply", async (url) => {
  await using db = await loaded(url, "CREATE TABLE t (a int); INSERT INTO t VALUES (1)");
  const filled = (sql: string) => `CREATE TABLE t (a int,\nb int -- @fill ${sql}\n)`;
  await rejectsWith("migration_failed", migrate(db, filled("a * 9999999999")));
  await migrate(db, filled("a + 1"));
  equal(await texts(db, "SELECT * FROM t"), [["1", "2"]]);
});
