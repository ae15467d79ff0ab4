import { questionKey } from "../../catalog/plan/questions.ts";
import { getDialect } from "../../statement/mod.ts";
import { equal, ok } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { loaded, sqlCatalog } from "./support.ts";

engineTest("a check that many tables share is put to the server once", async (url) => {
  const tables = (count: number) =>
    Array.from(
      { length: count },
      (_, at) =>
        `CREATE TABLE t${at} (other${at} text, n int CHECK (n != 0 AND NOT n BETWEEN 3 AND 5));`,
    ).join("");
  await using db = await loaded(url, tables(10));
  let probes = 0;
  db.on("query", ({ sql }) => probes += Number(/^CREATE/.test(sql)));
  equal((await sqlCatalog(tables(10)).plan(db)).steps, []);
  ok(probes >= 1 && probes <= 3, `${probes} probes`);
}, ["postgres", "mysql"]);

Deno.test("a question is another one if a column that it names is", () => {
  const keyOf = (columns: string, sql = "n > 0") => {
    const [table] = sqlCatalog(`CREATE TABLE t (${columns})`).modelFor("postgres").tables;
    return questionKey([sql], { role: "condition" }, { table }, getDialect("postgres"));
  };
  equal(keyOf("n int, other text"), keyOf("n int"));
  const others = ["n int", "n numeric", "n text", 'n text COLLATE "C"', '"N" int', "m int"];
  equal(new Set(others.map((columns) => keyOf(columns))).size, others.length);
  equal(keyOf("n int", "t.n > 0"), undefined);
});
