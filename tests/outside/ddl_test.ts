import { parseDdl, renderDdl } from "../../statement/ddl/mod.ts";
import { type Dialect, type DialectName, getDialect } from "../../statement/dialects/mod.ts";
import { splitScript } from "../../statement/split_script.ts";
import { GdaError } from "../../utils/errors.ts";
import { assertSameSchema, reprint } from "../ddl/reprint.ts";
import { equal, ok } from "../support/assert.ts";
import { engines } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

const read = (path: string) => Deno.readTextFileSync(corpusPath(path));
const isDefinition = (keywords: readonly string[]) =>
  /^(CREATE|ALTER|DROP|COMMENT|RENAME|REFRESH)$/.test(keywords[0]);

function definitions(script: string, dialect: DialectName): string[] {
  return splitScript(script, dialect).filter(({ keywords }) => isDefinition(keywords)).map((
    { text },
  ) => text);
}

/** Files marked for MySQL were checked on MariaDB, and a few use what only one of them has. */
function reprintInFamily(text: string, name: DialectName): string | undefined {
  try {
    return reprint(text, getDialect(name));
  } catch (error) {
    if (name !== "mysql" || (error as GdaError).code !== "unsupported") throw error;
    return reprint(text, getDialect("mariadb"));
  }
}

for (const { name } of Deno.readDirSync(corpusPath("schemas"))) {
  const family = name.split(".")[1] as DialectName;
  Deno.test(`every definition in ${name} parses and prints back`, () => {
    const texts = definitions(read(`schemas/${name}`), family);
    ok(texts.length > 0);
    const unread = texts.filter((text) => reprintInFamily(text, family) === undefined);
    equal(unread.filter((text) => !/^CREATE OR REPLACE PROCEDURAL LANGUAGE/.test(text)), []);
  });
  // Every engine is to see the same definitions, whatever its version and its view of double quotes.
  const script = read(`schemas/${name}`).replace(/"(\$\.\w+)"/g, "'$1'")
    .replace(/\/\*!507\d\d/g, "/*!50000");
  for (const engine of engines.filter((engine) => engine.family === family)) {
    Deno.test(`${name} builds the same schema when printed [${engine.label}]`, () =>
      assertSameSchema(
        engine,
        script,
        reprint,
        (keywords) => !/^(INSERT|COPY)$/.test(keywords[0]),
      ));
  }
}

Deno.test("the DDL of the migration cases parses and prints back", () => {
  const unread = new Set<string>();
  for (const file of ["sqldef", "reported_faults"]) {
    for (const { engine, before, after } of JSON.parse(read(`migrations/${file}.json`))) {
      for (const text of [...definitions(before, engine), ...definitions(after, engine)]) {
        if (reprintInFamily(text, engine) === undefined) unread.add(text.split(/\s+/, 4).join(" "));
      }
    }
  }
  equal([...unread], []);
});

Deno.test("the query corpus's table, index and view DDL parses, and printing it is stable", () => {
  const relation =
    /^(CREATE|ALTER|DROP)\s+((OR\s+REPLACE|UNIQUE|TEMP\w*|MATERIALIZED)\s+)*(TABLE|INDEX|VIEW)\b/i;
  const print = (text: string, dialect: Dialect) => renderDdl(parseDdl(text, dialect)!, dialect);
  let [total, printed] = [0, 0];
  for (const name of ["sqlite", "postgres", "mysql", "mariadb"] as const) {
    const dialect = getDialect(name);
    for (const script of JSON.parse(read(`queries/sqlfluff.${name}.json`))) {
      let texts: string[];
      try {
        texts = definitions(script, name).filter((text) => relation.test(text));
      } catch (error) {
        ok(error instanceof GdaError && error.code === "syntax_error");
        continue;
      }
      for (const text of texts) {
        total++;
        let sql: string;
        try {
          const node = parseDdl(text, dialect);
          if (!node) continue;
          sql = renderDdl(node, dialect);
        } catch (error) {
          ok(error instanceof GdaError, `${error} for ${text}`);
          continue;
        }
        equal(print(sql, dialect), sql);
        printed++;
      }
    }
  }
  console.log(`${printed} of ${total} statements`);
  ok(printed / total > 0.95);
});
