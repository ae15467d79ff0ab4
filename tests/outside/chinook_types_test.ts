import { checkValidity, connect, DbCatalog, generateTypes } from "../../mod.ts";
import { assertRowsFit, ROOT, tempFolder, typeCheck } from "../check/support.ts";
import { equal, ok } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

const QUERIES = Deno.readTextFileSync(new URL("chinook_queries.sql", import.meta.url));

// Each value has the type that its parameter should be inferred to have.
const VALUES = {
  id: ["integer", 7],
  least: ["bigint", 20],
  pattern: ["text", "A%"],
  price: ["decimal", "0.99"],
  count: ["bigint", 10],
  skip: ["bigint", 2],
  since: ["timestamp", Temporal.PlainDateTime.from("2021-01-01T00:00")],
  until: ["timestamp", Temporal.PlainDateTime.from("2021-06-01T00:00")],
  ids: ["integer", [1, 2, 3]],
  genre: ["integer", null],
  album: ["integer", 1],
};

/** PostgreSQL's Chinook has its names in snake case. */
const snakeCase = (sql) =>
  sql.replace(/(?<!')\b[A-Z][a-z]\w*/g, (name) => name.replace(/\B[A-Z]/g, "_$&").toLowerCase());

engineTest("the types inferred for Chinook are those of its values", async (url, { family }) => {
  const script = await Deno.readTextFile(corpusPath(`schemas/chinook.${family}.sql`));
  await using db = await connect(url);
  await db.executeScript(script);
  const catalog = DbCatalog.fromText(script, { format: "sql", dialect: db.dialect });
  const text = family === "postgres" ? snakeCase(QUERIES) : QUERIES;

  await using folder = await tempFolder();
  const file = `${folder.path}/queries.ts`;
  await Deno.writeTextFile(
    file,
    await generateTypes(catalog, { queries: [{ text }], importFrom: ROOT }),
  );
  const functions = await import(`file://${file}`);

  const queries = [...text.matchAll(/-- name: (\w+) :(\w+)\n([^;]+);/g)];
  ok(queries.length >= 50);
  const needless = [];
  for (const [, name, command, written] of queries) {
    const sql = written.replace(/sqlc\.arg\((\w+)\)/, ":$1");
    const { columns, parameters } = await checkValidity(sql, catalog);
    equal(columns.filter(({ type }) => type.kind === "unknown"), [], sql);
    for (const each of parameters) equal(each.type.kind, VALUES[each.name][0], sql);
    const values = Object.fromEntries(parameters.map(({ name }) => [name, VALUES[name][1]]));
    const result = await functions[name](db, ...parameters.length > 0 ? [values] : []);
    const rows = command === "one" ? [result] : await Array.fromAsync(result);
    ok(rows.length > 0, `${name} gives no rows`);
    assertRowsFit(rows, columns, sql);
    needless.push(
      ...columns.filter((each) =>
        each.nullable && !each.origin && rows.every((row) => row[each.name] !== null)
      ),
    );
  }
  // Calling every column nullable would agree with any values.
  ok(needless.length < 35, `${needless.length} computed columns are nullable and hold no NULL`);
  equal(await typeCheck(file), "");
});
