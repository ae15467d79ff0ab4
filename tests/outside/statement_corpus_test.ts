import { Batch, Statement } from "../../statement/mod.ts";
import { equal, ok } from "../support/assert.ts";
import { withCommas } from "../statement/samples.ts";
import { corpusPath } from "./corpus.ts";

function checkReprint(statement: Statement) {
  const { dialect, tree, text } = statement;
  equal(
    Statement.parse(statement.toSql({ pretty: true }), { dialect, strict: true }).tree,
    tree,
    text,
  );
  const json = { statement: { ...statement.toJSON().statement, sql: null } };
  equal(withCommas(Statement.deserialize(json)), withCommas(statement));
}

const start = (statement: Statement) => statement.text.replace(/\/\*M?!\d*|\*\//g, " ").trim();

for (const dialect of ["sqlite", "postgres", "mysql", "mariadb"]) {
  Deno.test(`98% of the ${dialect} queries parse, and print back to the same tree`, async () => {
    const scripts = JSON.parse(
      await Deno.readTextFile(corpusPath(`queries/sqlfluff.${dialect}.json`)),
    );
    // These scripts give COPY no data, so the statements after it would be read as its rows.
    const statements = scripts.map((script) => script.replace(/FROM STDIN/gi, "FROM 'file'"))
      .flatMap((script) => Batch.parse(script, { dialect }).statements)
      .filter((statement) =>
        /^[\s(]*(SELECT|INSERT|UPDATE|DELETE|REPLACE|WITH)\b/i.test(start(statement))
      );
    const parsed = statements.filter((statement) => statement.tree);
    console.log(`${dialect}: ${parsed.length} of ${statements.length}`);
    ok(statements.length > 100 && parsed.length >= 0.98 * statements.length);
    parsed.forEach(checkReprint);
  });
}

Deno.test("every table, index and view of the real schemas parses", async () => {
  let count = 0;
  for await (const { name } of Deno.readDir(corpusPath("schemas"))) {
    const dialect = name.split(".").at(-2);
    const script = await Deno.readTextFile(corpusPath(`schemas/${name}`));
    for (const statement of Batch.parse(script, { dialect, file: name })) {
      const head = /^CREATE\b[^(]*?\b(TABLE|INDEX|VIEW|TRIGGER|FUNCTION|PROCEDURE|RULE)\b/i.exec(
        start(statement),
      );
      if (!head || !/TABLE|INDEX|VIEW/i.test(head[1])) continue;
      ok(statement.tree, statement.diagnostic?.message);
      checkReprint(statement);
      count++;
    }
  }
  console.log(`${count} definitions`);
  ok(count > 500);
});
