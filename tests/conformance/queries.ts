import { sql } from "../../connect.ts";
import { equal, ok, rejectsWith } from "../support/assert.ts";
import { range, type Register } from "./subject.ts";

export function queries(test: Register): void {
  test("every kind of parameter binds", async ({ db, seed }) => {
    await seed(1, 2, 3);
    const own = db.dialect.placeholder;
    for (
      const result of [
        await db.query("SELECT * FROM t WHERE id = ##id::int", { id: 2 }),
        await db.query("SELECT * FROM t WHERE id = :id AND :id > 0", { id: 2 }),
        await db.query(`SELECT * FROM t WHERE id = ${own};`, [2]),
        await db.query(sql`SELECT * FROM t WHERE id IN (${[2, 9]}) -- why?`),
      ]
    ) equal(result.rows, [{ id: 2, name: "n2" }]);
    await rejectsWith("missing_parameter", db.query("SELECT :a", {}), '"a"');
    await rejectsWith("invalid_value", db.query("SELECT :a", { a: new Map() }), '"a"');
    await rejectsWith("invalid_value", db.query("SELECT :a", { a: "\ud800" }), "surrogate");
    await rejectsWith("invalid_argument", db.query("SELECT 1; SELECT 2"), "executeScript");
    equal((await db.query("SELECT '?:a' AS v", undefined, { verbatim: true })).rows, [{
      v: "?:a",
    }]);
    equal((await db.query("-- nothing")).rows, []);
  });

  test("a parameter's type is not fixed by the first call", async ({ db }) => {
    const ask = async (value: number) => (await db.query(sql`SELECT 2 > ${value} AS v`)).rows[0].v;
    equal([await ask(1), await ask(2.5), await ask(1.5), await ask(2 ** 40)].map(Boolean), [
      true,
      false,
      true,
      false,
    ]);
    equal((await db.query(sql`SELECT ${7} AS n, ${"a"} AS s`)).rows, [{ n: 7, s: "a" }]);
  });

  test("a parameter runs wherever its literal would", async ({ db, seed }) => {
    await seed(1, 2);
    const optional = "SELECT id FROM t WHERE :id IS NULL OR id = :id ORDER BY id";
    const text =
      sql`\ufeffSELECT concat(${"a"}, name) AS v FROM t WHERE ${"b"} IS NOT NULL AND id = 1`;
    equal((await db.query(optional, { id: null })).rows, [{ id: 1 }, { id: 2 }]);
    equal(await Array.fromAsync(db.stream(optional, { id: "2" })), [{ id: 2 }]);
    equal((await db.transaction((tx) => tx.query(text))).rows, [{ v: "an1" }]);
    equal((await db.query("SELECT ##a::double / 2 AS v", { a: 3 })).rows, [{ v: 1.5 }]);
  });

  test("a number in a row's condition matches no other text", async ({ db, seed, ids }) => {
    await seed(1, 2);
    await db.updateRow("t", { name: "5 more" }, { id: 2 });
    for (const name of [0, false, 5]) await db.deleteRow("t", { name }).catch(() => {});
    equal(await ids(), [1, 2]);
  });

  test("changes counts matched rows, and only of changes", async ({ db, seed }) => {
    await seed(1, 2, 3);
    equal(await db.execute("UPDATE t SET name = name"), { changes: 3 });
    equal(await db.execute("SELECT * FROM t"), { changes: 0 });
    equal(await db.execute("CREATE INDEX i ON t (name)"), { changes: 0 });
    equal(await db.execute("DELETE FROM t WHERE id > 1"), { changes: 2 });
  });

  test("duplicate and awkward column names lose nothing", async ({ db, seed }) => {
    const twice = "SELECT 1 AS k, 2 AS k";
    await rejectsWith("invalid_argument", db.query(twice), '"k"');
    const { rows, columns } = await db.query(twice, [], { rows: "array" });
    equal([rows, columns.map(({ name }) => name)], [[[1, 2]], ["k", "k"]]);
    await seed(...range(100));
    const names = ["__proto__", 'a"}); throw 1; //', "constructor"];
    const list = names.map((name) => `id AS ${db.dialect.quoteIdentifier(name)}`);
    for (const limit of [1, 100]) {
      const [row] = (await db.query(`SELECT ${list} FROM t ORDER BY id LIMIT ${limit}`)).rows;
      equal(Object.entries(row), names.map((name) => [name, 1]));
    }
  });

  test("columns carry their kind and origin", async ({ db, seed }) => {
    await seed();
    const { columns } = await db.query("SELECT name AS n, 1 AS one FROM t", [], { origins: true });
    equal([columns[0].kind, columns[0].origin?.table, columns[0].origin?.column], [
      "varchar",
      "t",
      "name",
    ]);
    ok(/varchar|character varying/i.test(columns[0].native));
    equal(columns[1].origin, undefined);
  }, "origins");

  test("errors have portable codes and the driver's cause", async ({ db }) => {
    await db.executeScript(`
      CREATE TABLE p (id INTEGER PRIMARY KEY);
      CREATE TABLE c (id INTEGER NOT NULL, p INTEGER, CHECK (id > 0), FOREIGN KEY (p) REFERENCES p (id));
      INSERT INTO p VALUES (1)`);
    const cases = {
      unique_violation: "INSERT INTO p VALUES (1)",
      foreign_key_violation: "INSERT INTO c VALUES (1, 9)",
      not_null_violation: "INSERT INTO c VALUES (NULL, 1)",
      check_violation: "INSERT INTO c VALUES (0, 1)",
      undefined_table: "SELECT * FROM nothing_here",
      undefined_column: "SELECT nope FROM p",
      already_exists: "CREATE TABLE p (id INTEGER)",
      syntax_error: "SELECT FROM WHERE",
    } as const;
    for (const [code, text] of Object.entries(cases)) {
      ok((await rejectsWith(code as keyof typeof cases, db.execute(text))).cause instanceof Error);
    }
  });

  test("cached statements survive a schema change", async ({ db, open, seed }) => {
    await seed(1);
    const other = await open();
    const read = async () => (await db.query("SELECT * FROM t WHERE id = :id", { id: 1 })).rows;
    const readInside = () => db.transaction(async (tx) => (await tx.query("SELECT * FROM t")).rows);
    for (
      const [by, change, row] of [
        [db, "ADD COLUMN a INTEGER DEFAULT 5", { id: 1, name: "n1", a: 5 }],
        [other, "ADD COLUMN b INTEGER DEFAULT 6", { id: 1, name: "n1", a: 5, b: 6 }],
        [other, "RENAME COLUMN a TO c", { id: 1, name: "n1", c: 5, b: 6 }],
        [other, "DROP COLUMN name", { id: 1, c: 5, b: 6 }],
      ] as const
    ) {
      for (const _ of range(2)) await read(), await readInside();
      await by.execute(`ALTER TABLE t ${change}`);
      equal([await read(), await readInside(), await read()], [[row], [row], [row]]);
    }
    for (const n of range(300)) {
      equal((await db.query(`SELECT id + ${n} AS v FROM t`)).rows, [{ v: n + 1 }]);
    }
  });

  test("a script runs in order and names the place of a failure", async ({ db, ids }) => {
    const seen: unknown[] = [];
    const script = "CREATE TABLE t (id INTEGER);\nINSERT INTO t VALUES (1), (2); SELECT 'a;b' AS v";
    equal(await db.executeScript(script, { onResult: ({ rows }) => seen.push(rows) }), {
      changes: 2,
    });
    equal(seen, [[], [], [{ v: "a;b" }]]);
    const failing = "BEGIN; DELETE FROM t;\n  SELECT nope FROM t; COMMIT";
    const error = await rejectsWith(
      "undefined_column",
      db.executeScript(failing, { file: "a.sql" }),
    );
    equal(error.position, { file: "a.sql", line: 2, column: 3 });
    await rejectsWith("transaction_aborted", db.executeScript("BEGIN; DELETE FROM t"), "COMMIT");
    await rejectsWith("syntax_error", db.executeScript("DELETE FROM t; SELECT 'open"));
    await db.executeScript("BEGIN; INSERT INTO t VALUES (:a); COMMIT", { params: { a: 3 } });
    equal(await ids(), [1, 2, 3]);
  });

  test("a session is reset after a script and after reserve", async ({ open }) => {
    const db = await open({ pool: { max: 1 } });
    await db.executeScript("CREATE TEMPORARY TABLE a (id INTEGER); INSERT INTO a VALUES (1)");
    await rejectsWith("undefined_table", db.query("SELECT * FROM a"));
    const one = await db.reserve();
    await one.execute("CREATE TEMPORARY TABLE b (id INTEGER)");
    await (await one.reserve()).release();
    equal((await one.query("SELECT * FROM b")).rows, []);
    await one.release();
    await rejectsWith("connection_closed", one.query("SELECT 1"));
    await rejectsWith("undefined_table", db.query("SELECT * FROM b"));
  });

  test("a pool refuses a statement that needs one session", async ({ db }) => {
    for (
      const text of ["BEGIN", "/* a */ commit", "SAVEPOINT a", "SET x = 1", "START TRANSACTION"]
    ) {
      await rejectsWith("invalid_argument", db.execute(text), /transaction\(\).*reserve\(\)/);
    }
  });

  test("a read-only connection is refused by the engine", async ({ open, seed, ids }) => {
    await seed(1);
    const db = await open({ readOnly: true });
    for (const _ of range(2)) {
      ok((await rejectsWith("read_only", db.execute("DELETE FROM t"))).cause);
      await rejectsWith("read_only", db.executeScript("CREATE TABLE u (id INTEGER)"));
      await rejectsWith("read_only", db.transaction((tx) => tx.execute("DELETE FROM t")));
      await rejectsWith("read_only", db.insertMany("t", [{ id: 2 }]));
    }
    equal([(await db.query("SELECT id FROM t")).rows, await ids()], [[{ id: 1 }], [1]]);
  });
}
