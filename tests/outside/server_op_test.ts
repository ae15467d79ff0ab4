import { connect } from "../../connect.ts";
import { ServerOperation } from "../../server_op/mod.ts";
import { snapshot } from "../ddl/snapshot.ts";
import { equal, ok, throws } from "../support/assert.ts";
import { engineTest, type Family } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

const read = (path: string) => Deno.readTextFileSync(corpusPath(`libgda/${path}`));
const FAMILIES: Record<string, Family> = {
  SQLite: "sqlite",
  PostgreSQL: "postgres",
  MySQL: "mysql",
};
const cases = JSON.parse(read("vectors/operations.json"));

function filled({ operation, values }, target) {
  const op = ServerOperation.create(operation, target);
  for (const [path, value] of values) op.set(path, value);
  return op;
}

/** libgda's SQL, less the defaults that are not copied. */
function withoutDefaults({ values, expected }): string {
  const given = (id: string) => values.some(([path]) => path.endsWith(id));
  let sql = expected.sql;
  if (!given("INDEX_TYPE")) sql = sql.replace("CREATE UNIQUE INDEX", "CREATE INDEX");
  if (!given("TABLE_ENGINE")) sql = sql.replace(" ENGINE = MyISAM", "");
  if (!given("TABLE_CSET")) sql = sql.replace(" CHARACTER SET utf8", "");
  return sql;
}

const RESET = {
  sqlite: "",
  postgres: "DROP SCHEMA public CASCADE; CREATE SCHEMA public;",
  mysql: "DROP VIEW IF EXISTS v, bv; DROP TABLE IF EXISTS t, `My Table`, `New Name`, base, parent;",
};

engineTest(
  "each accepted case gives the database that libgda's SQL gives",
  async (url, { family }) => {
    const outcome = async (act) => {
      await using db = await connect(family === "sqlite" ? "sqlite::memory:" : url);
      await db.executeScript(RESET[family] + read("vectors/fixtures/operations.sql"));
      await using one = await db.reserve();
      await act(one);
      return await snapshot(one, family);
    };
    const accepted = cases.filter((item) =>
      FAMILIES[item.provider] === family && item.serverAccepts && !item.libgdaBug
    );
    ok(accepted.length > 10);
    for (const item of accepted) {
      equal(
        await outcome((db) => filled(item, db).perform()),
        await outcome((db) => db.execute(withoutDefaults(item))),
        item.id,
      );
    }
    console.log(`${accepted.length} cases`);
  },
);

Deno.test("libgda's saved XML loads with the values that were set", () => {
  const saved = cases.filter(({ expected }) => expected.xml);
  let compared = 0;
  for (const item of saved) {
    const family = FAMILIES[item.provider];
    const load = () => ServerOperation.fromXml(item.expected.xml, family);
    // libgda also saves a keyword that it did not check.
    if (item.expected.xml.includes(">NOPE<")) {
      throws(load, /expected one of/);
      continue;
    }
    const op = load();
    if (item.libgdaBug) continue;
    const direct = filled(item, family);
    for (const [path] of item.values) {
      if (!item.expected.xml.includes(path.replace(/\/@.*/, ""))) continue;
      equal(op.get(path), direct.get(path), `${item.id} ${path}`);
      compared++;
    }
  }
  ok(compared > 300);
  console.log(`${saved.length} documents`);
});

Deno.test("libgda's specs load, and the built-in specs know each of their paths", () => {
  for (const { name } of Deno.readDirSync(corpusPath("libgda/upstream/specs"))) {
    const [, family, type] = /^(\w+)_specs_(\w+)\./.exec(name)!;
    const create = (options?) =>
      ServerOperation.create(type.toUpperCase() as never, family as Family, options);
    const op = create({ spec: read(`upstream/specs/${name}`) });
    const builtIn = create();
    let values = 0;
    const visit = (path: string) => {
      const { type } = op.getNode(path)!;
      if (type === "sequence" || type === "array") op.addItem(path);
      if (type === "parameter") {
        builtIn.set(path, op.get(path)!);
        values++;
      }
      op.getNode(path)!.children.forEach(visit);
    };
    op.rootNodes.forEach(visit);
    ok(values > 10, name);
  }
});
