import { connect, copyDatabase, DbCatalog, defineCatalog, MetaStore } from "../../mod.ts";
import { equal } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

engineTest("a catalog means the same under a session's other string rules", async (url, engine) => {
  await using pool = await connect(url);
  await using db = await pool.reserve();
  await db.execute(
    engine.family === "mysql"
      ? "SET sql_mode = 'NO_BACKSLASH_ESCAPES'"
      : "SET standard_conforming_strings = off",
  );
  const { dialect } = db;
  const text = "a\\n\\";
  const columns = { id: { type: "integer" }, path: { type: "varchar(9)", default: text } };
  const catalog = defineCatalog({
    tables: { kept: { columns }, passing: { columns, temporary: true } },
    views: { shown: { definition: `SELECT id, '${text}' AS path FROM kept` } },
  });
  await catalog.performOperation(db);
  equal((await catalog.plan(db)).steps, []);
  await db.executeScript("INSERT INTO kept (id) VALUES (1); INSERT INTO passing (id) VALUES (1)");
  for (const name of ["kept", "passing", "shown"]) {
    equal((await db.query(`SELECT path FROM ${name}`)).rows, [{ path: text }]);
  }
  await using store = await MetaStore.open(db);
  equal((await store.list("views")).length, 1);
  await using copy = await connect("sqlite::memory:");
  await db.execute(`DROP TABLE passing`);
  await copyDatabase(db, copy, { exclude: ["shown"] });
  await copy.execute("INSERT INTO kept (id) VALUES (2)");
  equal((await copy.query("SELECT path FROM kept")).rows, [{ path: text }, { path: text }]);
  equal(db.dialect.lexical, dialect.lexical);
}, ["postgres", "mysql"]);

engineTest("views that differ only beside an emoji are told apart", async (url) => {
  await using db = await connect(url);
  const showing = (text: string) =>
    new DbCatalog().appendView("v", { definition: `SELECT '${text}' AS a, (1+1) b` });
  for (const text of ["😀 a", "😀 b", "🙁 b", "\u2028"]) {
    await showing(text).migrate(db);
    equal((await db.query("SELECT a FROM v")).rows, [{ a: text }]);
    equal((await showing(text).plan(db)).steps, []);
  }
});

engineTest("tables with the longest names get constraints", async (url) => {
  await using db = await connect(url);
  const names = ["a", "b"].map((last) => "t".repeat(62) + last);
  const linked = (...added: string[]) =>
    new DbCatalog({
      tables: Object.fromEntries(names.map((name) => [name, {
        columns: Object.fromEntries([
          ["id", { type: "integer", primaryKey: true }],
          ...added.map((
            each,
          ) => [each, { type: "integer", references: name, check: `${each} > 0` }]),
        ]),
      }])),
    });
  for (const catalog of [linked("x"), linked("x", "y"), linked("y")]) {
    await catalog.migrate(db, { allowDestructive: true });
    equal((await catalog.plan(db)).steps, []);
  }
});
