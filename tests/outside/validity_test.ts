import { DatabaseSync } from "node:sqlite";
import { checkValidity, computeDml, DbCatalog, GdaError, normalize, Statement } from "../../mod.ts";
import { parseXml } from "@rgrove/parse-xml";
import { equal, ok } from "../support/assert.ts";
import { corpusPath } from "./corpus.ts";

const attempt = (work) =>
  Promise.try(work).catch((error) => {
    if (!(error instanceof GdaError)) throw error;
  });

function salesCatalog() {
  const db = new DatabaseSync(corpusPath("libgda/upstream/parser/sales_test.db"), {
    readOnly: true,
  });
  const rows = db.prepare("SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL").all();
  db.close();
  return DbCatalog.fromText(rows.map(({ sql }) => `${sql};`).join("\n"), {
    format: "sql",
    dialect: "sqlite",
  });
}

const plain = (name) => name.replaceAll('"', "").toLowerCase();

/** What libgda's JSON says that a statement writes, and with which parameters. */
function outline({ statement: { stmt_type, contents } }) {
  const parameters = [...JSON.stringify(contents).matchAll(/"param_spec":{"name":"([^"]+)"/g)];
  return [
    stmt_type,
    plain(contents.table),
    contents.fields?.map(plain),
    parameters.map((each) => each[1]),
  ];
}

// libgda accepts these, and no engine does.
const REFUSED = {
  N4: "a table's own name is used although it has an alias",
  N5: 'a quoted "*" is taken for a star',
};

Deno.test("libgda's validity cases hold", async () => {
  const catalog = salesCatalog();
  const text = await Deno.readTextFile(corpusPath("libgda/upstream/parser/testvalid.xml"));
  const tests = parseXml(text).root.children.filter(({ name }) => name === "test");
  let statements = 0;
  for (const { attributes: { id }, children } of tests) {
    const [{ text: sql, attributes }, ...rest] = children.filter(({ name }) => name);
    const valid = attributes.valid === "t" && !REFUSED[id];
    equal(await attempt(() => checkValidity(sql, catalog)) !== undefined, valid, `${id}: ${sql}`);
    for (const { name, text, attributes } of valid ? rest : []) {
      const label = `${id} ${name}: ${sql}`;
      statements++;
      if (name === "normalized") {
        const fields = (json) =>
          json.statement.contents.fields.map(({ expr }) => plain(expr.value ?? "call"));
        equal(fields((await normalize(sql, catalog)).toJSON()), fields(JSON.parse(text)), label);
        continue;
      }
      const requireKey = attributes.needpk !== "f";
      const found = await attempt(async () =>
        (await computeDml(sql, catalog, { requireKey }))[name]
      );
      // With no key required, libgda's file expects nothing, against its manual and its own answers.
      if (!requireKey) ok(found, label);
      else {equal(
          found && outline(found.toJSON()),
          text ? outline(JSON.parse(text)) : undefined,
          label,
        );}
    }
  }
  equal([tests.length, statements > 30], [24, true]);
});

const PEOPLE = `
  CREATE TABLE person (id int NOT NULL PRIMARY KEY, name varchar(40) NOT NULL, note text, born date);
  CREATE TABLE link (a int NOT NULL, b int NOT NULL, w double precision, PRIMARY KEY (a, b));
  CREATE TABLE nokey (x int, y text);
  CREATE VIEW pv AS SELECT * FROM person;`;

Deno.test("libgda's computed INSERT, UPDATE and DELETE hold", async () => {
  const vectors = JSON.parse(await Deno.readTextFile(corpusPath("libgda/vectors/rewrite.json")));
  const cases = vectors.filter(({ fn }) => fn === "compute_dml");
  equal(cases.length, 37);
  for (const { id, sql, provider, requirePk, expected, libgdaBug, bugFields } of cases) {
    const dialect = provider.toLowerCase();
    const catalog = DbCatalog.fromText(PEOPLE, { format: "sql", dialect });
    const found = await attempt(async () => ({
      ...await computeDml(sql, catalog, { requireKey: requirePk }),
    }));
    equal(found !== undefined, expected.ok, `${id}: ${sql}`);
    for (const name of found ? ["insert", "update", "delete"] : []) {
      let wanted = expected[name]
        // A row that holds NULL is not found by `=`.
        .replace(/= (##-\d::\w+::NULL)/g, "IS NOT DISTINCT FROM $1");
      // An SQLite integer has 64 bits, and libgda's `int` 32.
      if (dialect === "sqlite") wanted = wanted.replaceAll("::int", "::integer");
      if (libgdaBug && !bugFields) wanted = wanted.replace("::string", "::double");
      const text = (statement) => statement.toSql().replace(/::g(?=double|date)/g, "::");
      equal(text(found[name]), text(Statement.parse(wanted, { dialect, strict: true })), id);
    }
  }
});
