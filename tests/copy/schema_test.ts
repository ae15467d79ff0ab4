import { copyDatabase, DbCatalog } from "../../mod.ts";
import { equal, match, ok, rejectsWith } from "../support/assert.ts";
import { copyTest, type Db, of, rowsOf, tableNames } from "./support.ts";

async function sameSchema(from: Db, to: Db) {
  const catalog = await DbCatalog.fromConnection(from);
  equal((await catalog.plan(to)).steps.map(({ sql }) => sql), []);
}

const DEFAULTS = {
  sqlite: `CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, s TEXT DEFAULT 'a''\\b',
    n DECIMAL(4,1) DEFAULT -1.5, b BOOLEAN DEFAULT 1, at DATETIME DEFAULT (datetime('now')),
    day DATE DEFAULT CURRENT_DATE, k VARCHAR(5) DEFAULT 'x' CHECK (K IN ('x', 'y')), CHECK (n < 9))`,
  postgres: `CREATE TABLE t (id serial PRIMARY KEY, s text DEFAULT 'a''\\b',
    n numeric(4,1) DEFAULT -1.5, b boolean DEFAULT true, at timestamptz DEFAULT now(),
    day date DEFAULT CURRENT_DATE, k varchar(5) DEFAULT 'x' CHECK (k IN ('x', 'y')), CHECK (n < 9),
    u uuid NOT NULL DEFAULT gen_random_uuid(), a int[] NOT NULL DEFAULT '{}', j jsonb DEFAULT '{}')`,
  mysql: `CREATE TABLE t (id int AUTO_INCREMENT PRIMARY KEY, s varchar(9) DEFAULT 'a''\\\\b',
    n decimal(4,1) DEFAULT -1.5, b boolean DEFAULT true, at datetime DEFAULT CURRENT_TIMESTAMP,
    day date DEFAULT (curdate()), k varchar(5) DEFAULT 'x' CHECK (k IN ('x', 'y')), CHECK (n < 9))`,
};

for (const [family, table] of Object.entries(DEFAULTS)) {
  const others = of("sqlite", "postgres", "mysql").filter((it) => it.family !== family);
  const script = `${table}; INSERT INTO t (k) VALUES ('y'), ('y'); DELETE FROM t WHERE id = 2`;
  copyTest(
    "defaults, checks and numbering go on working",
    of(family as never),
    others,
    script,
    async (from, to) => {
      await copyDatabase(from, to);
      await to.execute("INSERT INTO t (k) VALUES ('x')");
      const [[id, s, n, b, at, day]] = await rowsOf(to, "SELECT * FROM t WHERE k = 'x'");
      equal([id, s, n, b], [3, "a'\\b", "-1.5", true]);
      ok(typeof at === "object" && at !== null && day instanceof Temporal.PlainDate);
      await rejectsWith("check_violation", to.execute("INSERT INTO t (k) VALUES ('z')"));
      await rejectsWith("check_violation", to.execute("INSERT INTO t (n) VALUES (9)"));
    },
  );
}

const POSTGRES = `
  CREATE SCHEMA shop;
  CREATE TYPE shop.pair AS (a int, b text);
  CREATE SEQUENCE ticket INCREMENT 5; SELECT nextval('ticket'), nextval('ticket');
  CREATE TABLE shop.item (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL,
    p shop.pair, r int4range, twice bigint GENERATED ALWAYS AS (id * 2) STORED, CHECK (name ~ '.'));
  CREATE UNIQUE INDEX by_name ON shop.item (name);
  CREATE INDEX by_range ON shop.item USING gist (r);
  INSERT INTO shop.item (name, p, r) VALUES ('a', '(1,x)', '[1,5)'), ('b', NULL, NULL);
  CREATE TABLE log (id int, item text REFERENCES shop.item (name), PRIMARY KEY (id))
    PARTITION BY RANGE (id);
  CREATE TABLE log_low PARTITION OF log FOR VALUES FROM (0) TO (10);
  CREATE TABLE log_rest PARTITION OF log DEFAULT;
  CREATE INDEX by_name ON log (item);
  INSERT INTO log VALUES (1, 'a'), (11, 'b');
  CREATE TABLE parent (n int); CREATE TABLE child (m int) INHERITS (parent);
  INSERT INTO parent VALUES (1); INSERT INTO child VALUES (2, 3);
  ALTER TABLE parent ADD CHECK (n > 1) NOT VALID;
  ALTER TABLE parent ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON parent USING (n > 5);
  CREATE FUNCTION shout() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN NEW.name = upper(NEW.name); RETURN NEW; END';
  CREATE TRIGGER loud BEFORE INSERT ON shop.item FOR EACH ROW EXECUTE FUNCTION shout();
  CREATE VIEW names AS SELECT id, name FROM shop.item GROUP BY id;
  CREATE MATERIALIZED VIEW share AS SELECT 10 / count(*) AS part FROM names;
  CREATE MATERIALIZED VIEW again AS SELECT part FROM share;
  COMMENT ON TABLE log IS 'What happened';`;

copyTest(
  "PostgreSQL copies whole to itself",
  of("postgres"),
  of("postgres"),
  POSTGRES,
  async (from, to) => {
    equal((await copyDatabase(from, to)).omitted, []);
    await sameSchema(from, to);
    for (const name of ["shop.item", "log", "log_low", "ONLY parent", "child", "again"]) {
      equal(await rowsOf(to, `SELECT * FROM ${name}`), await rowsOf(from, `SELECT * FROM ${name}`));
    }
    const added = "INSERT INTO shop.item (name) VALUES ('c') RETURNING id, name, nextval('ticket')";
    equal(await rowsOf(to, added), [[3, "C", 11]]);
  },
);

copyTest(
  "what another engine lacks is listed first",
  of("postgres"),
  of("sqlite", "mysql"),
  POSTGRES,
  async (from, to) => {
    const { message } = await rejectsWith(
      "unsupported",
      copyDatabase(from, to),
      /--skip-unsupported/,
    );
    for (
      const name of [
        "view names",
        "trigger loud",
        "policy few",
        "sequence ticket",
        "by_range",
        "item_name_check",
        "inheritance of child",
      ]
    ) {
      ok(message.includes(name), `${name} in ${message}`);
    }
    equal(await tableNames(to), []);
    await copyDatabase(from, to, { skipUnsupported: true });
    equal(await tableNames(to), ["child", "log", "parent", "shop_item"]);
    equal(await rowsOf(to, "SELECT * FROM log ORDER BY id"), [[1, "a"], [11, "b"]]);
    equal(await rowsOf(to, "SELECT * FROM parent"), [[1]]);
    equal(await rowsOf(to, "SELECT * FROM child"), [[2, 3]]);
    await rejectsWith("foreign_key_violation", to.execute("INSERT INTO log VALUES (2, 'A')"));
  },
);

copyTest(
  "SQLite copies whole to itself",
  of("sqlite"),
  of("sqlite"),
  `
  CREATE TABLE loose (v, n DECIMAL(5,2), d DATE, w AS (typeof(v)));
  INSERT INTO loose (v, n, d) VALUES (0, 0, 0), (1, 1.005, 'soon'), (1.0, 'x', 5), ('1', NULL, x'00'),
    (x'31', 9007199254740993, 2.5), ('a' || char(0) || 'b', 1e300, NULL);
  DELETE FROM loose WHERE v = 0;
  CREATE TABLE keyed (k TEXT PRIMARY KEY COLLATE NOCASE, v ANY) STRICT, WITHOUT ROWID;
  INSERT INTO keyed VALUES ('a', 2.0);
  CREATE VIRTUAL TABLE words USING fts5(body); INSERT INTO words (rowid, body) VALUES (7, 'red fox');
  PRAGMA user_version = 7;
  CREATE VIEW kinds AS SELECT w FROM loose;
  CREATE TRIGGER echo AFTER INSERT ON loose BEGIN INSERT INTO words VALUES ('echo'); END;`,
  async (from, to) => {
    await copyDatabase(from, to);
    await sameSchema(from, to);
    for (
      const sql of [
        "SELECT rowid, hex(v), w, quote(n), quote(d) FROM loose",
        "SELECT k, quote(v) FROM keyed",
        "PRAGMA user_version",
        "SELECT rowid, body FROM words('fox OR echo')",
      ]
    ) equal(await rowsOf(to, sql), await rowsOf(from, sql));
  },
);

const MYSQL = `
  SET sql_mode = 'ALLOW_INVALID_DATES';
  CREATE TABLE t (id int AUTO_INCREMENT, name varchar(9), d date, at time, g point, b bit(9),
    y year DEFAULT 0, hidden int INVISIBLE, twice int AS (hidden * 2), KEY (id), FULLTEXT (name)) COMMENT 'Kept';
  CREATE TABLE u (id int PRIMARY KEY, up int, FOREIGN KEY (up) REFERENCES u (id));
  INSERT INTO u VALUES (2, NULL), (1, 2);
  INSERT INTO t (name, d, at, g, b, hidden) VALUES ('a', '0000-00-00', '-838:59:59', POINT(1, 2), 257, 4),
    ('b', '2021-02-31', NULL, NULL, NULL, NULL);
  SET sql_mode = DEFAULT;
  CREATE TRIGGER loud BEFORE INSERT ON t FOR EACH ROW SET NEW.name = upper(NEW.name);
  CREATE FUNCTION unit() RETURNS int DETERMINISTIC RETURN 1;
  CREATE VIEW names AS SELECT name, unit() AS n FROM t;`;

for (const targets of [of("mysql"), of("mysql").toReversed()]) {
  copyTest("MySQL and MariaDB copy whole", of("mysql"), targets, MYSQL, async (from, to) => {
    await copyDatabase(from, to);
    if (from.dialect.name === to.dialect.name) await sameSchema(from, to);
    equal(await tableNames(to), ["t", "u"]);
    const sql = "SELECT t.*, hidden FROM t ORDER BY id";
    equal(await rowsOf(to, sql), await rowsOf(from, sql));
    await to.execute("INSERT INTO t (name) VALUES ('c')");
    equal(await rowsOf(to, "SELECT * FROM names ORDER BY name"), [["a", 1], ["b", 1], ["C", 1]]);
  });
}

copyTest(
  "long text fits MySQL's keys and rows",
  of("sqlite"),
  of("mysql"),
  `
  CREATE TABLE a (x TEXT, y TEXT, note TEXT, w1 VARCHAR(9000), w2 VARCHAR(9000), PRIMARY KEY (x, y));
  CREATE INDEX by_note ON a (note);
  CREATE TABLE b (x TEXT NOT NULL, y TEXT, FOREIGN KEY (x, y) REFERENCES A ON DELETE SET NULL);
  INSERT INTO a VALUES ('k', 'a', hex(zeroblob(5000)), 'w', 'w'), ('K', 'a', '', '', '');
  INSERT INTO b VALUES ('K', 'a');`,
  async (from, to) => {
    match((await copyDatabase(from, to)).notes.join("\n"), /a\.x is part of a key/);
    equal(
      await rowsOf(to, "SELECT * FROM a ORDER BY x"),
      await rowsOf(from, "SELECT * FROM a ORDER BY x"),
    );
    await rejectsWith("foreign_key_violation", to.execute("INSERT INTO b VALUES ('k', 'A')"));
  },
);

copyTest(
  "a row that breaks a foreign key is named",
  of("sqlite"),
  of("postgres", "mysql"),
  `
  PRAGMA foreign_keys = OFF;
  CREATE TABLE a (id SMALLINT PRIMARY KEY); CREATE TABLE b (id INTEGER PRIMARY KEY, a INT REFERENCES a);
  INSERT INTO b VALUES (42, 1);`,
  async (from, to) => {
    await rejectsWith("foreign_key_violation", copyDatabase(from, to), /b: 1 row.*(a = 1|id = 42)/);
    equal(await tableNames(to), []);
    const { omitted } = await copyDatabase(from, to, { exclude: ["a"], skipUnsupported: true });
    equal(omitted, ["foreign key of b (a): a is not copied"]);
  },
);

copyTest(
  "keys that differed only for a collation are named",
  of("mysql"),
  of("sqlite"),
  `
  CREATE TABLE a (k varchar(5) PRIMARY KEY); INSERT INTO a VALUES ('a');
  CREATE TABLE b (id int PRIMARY KEY, k varchar(5), FOREIGN KEY (k) REFERENCES a (k));
  INSERT INTO b VALUES (42, 'A');`,
  async (from, to) => {
    await rejectsWith("foreign_key_violation", copyDatabase(from, to), /"b", column "k".*id = 42/);
  },
);

copyTest(
  "a name that would be cut is refused",
  of("sqlite"),
  [of("postgres")[0]],
  `CREATE TABLE t (${"é".repeat(32)} INT)`,
  async (from, to) => void await rejectsWith("unsupported", copyDatabase(from, to), /63 bytes/),
);

copyTest(
  "SQLite's looser spellings of defaults, checks and times are carried",
  of("sqlite"),
  of("postgres", "mysql"),
  `CREATE TABLE t (
    id INTEGER PRIMARY KEY, s TEXT DEFAULT "it's", w TEXT DEFAULT word,
    b BOOLEAN CHECK (b IN (0, 1)) CHECK (b = 1),
    at DATETIME DEFAULT (strftime('%Y-%m-%d %H:%M:%f', 'now'))
  );
  INSERT INTO t (at) VALUES ('2020-01-01 10:00:00 UTC')`,
  async (from, to) => {
    await copyDatabase(from, to);
    await to.execute("INSERT INTO t (b) VALUES (true)");
    const [[, , first], [s, w, at]] = await rowsOf(to, "SELECT s, w, at FROM t ORDER BY id");
    equal([String(first), s, w], ["2020-01-01T10:00:00", "it's", "word"]);
    ok(at instanceof Temporal.PlainDateTime);
    await rejectsWith("check_violation", to.execute("INSERT INTO t (b) VALUES (false)"));
  },
);

copyTest(
  "the clock in UTC is carried, and a table with no column is refused",
  of("postgres"),
  of("sqlite"),
  `CREATE TABLE bare (); CREATE TABLE t (
    n int, a timestamp DEFAULT (now() AT TIME ZONE 'utc'), b timestamp DEFAULT timezone('UTC', now())
  )`,
  async (from, to) => {
    await rejectsWith("unsupported", copyDatabase(from, to), "needs a column");
    await copyDatabase(from, to, { exclude: ["bare"] });
    await to.execute("INSERT INTO t (n) VALUES (1)");
    const [row] = await rowsOf(to, "SELECT a, b FROM t");
    equal(row.map((value) => value instanceof Temporal.PlainDateTime), [true, true]);
  },
);
