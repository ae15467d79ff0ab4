import * as fc from "fast-check";
import { connect } from "../../connect.ts";
import { Batch, Statement } from "../../statement/mod.ts";
import { GdaError } from "../../utils/errors.ts";
import { equal, ok } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { samples, withCommas } from "./samples.ts";

const DIALECTS = ["generic", "sqlite", "postgres", "mysql", "mariadb"];
const COMMON = "+ - * / % & | << >> = <> < <= > AND OR || LIKE".split(" ");
const OPERATORS = {
  generic: [...COMMON, "IS DISTINCT FROM", "->>"],
  sqlite: [...COMMON, "IS", "IS NOT", "IS DISTINCT FROM", "==", "GLOB", "NOT LIKE"],
  postgres: [...COMMON, "^", "#", "IS DISTINCT FROM", "ILIKE"],
  mysql: [...COMMON, "^", "DIV", "MOD", "XOR", "&&", "<=>", "NOT LIKE"],
};

/** Expressions as text, with parentheses only here and there, so that precedence decides. */
function expressions(family) {
  const unary = family === "mysql" ? ["-", "~", "NOT", "!"] : ["-", "+", "~", "NOT"];
  return fc.letrec((tie) => {
    const e = tie("any");
    const form = (write, ...parts) => fc.tuple(...parts).map((items) => write(...items));
    return {
      any: fc.oneof(
        { maxDepth: 4, depthSize: "large" },
        { weight: 6, arbitrary: fc.constantFrom("0", "1", "2", "3", "7", "1", "2", "5", "NULL") },
        {
          weight: 8,
          arbitrary: form(
            (a, op, b) => `${a} ${op} ${b}`,
            e,
            fc.constantFrom(...OPERATORS[family]),
            e,
          ),
        },
        { weight: 2, arbitrary: form((a) => `(${a})`, e) },
        { weight: 2, arbitrary: form((op, a) => `${op} ${a}`, fc.constantFrom(...unary), e) },
        form(
          (a, test) => `${a} ${test}`,
          e,
          fc.constantFrom("IS NULL", "IS NOT NULL", "IS TRUE", "IN (1, 2)", "NOT IN (0)"),
        ),
        form((a, b, c) => `${a} BETWEEN ${b} AND ${c}`, e, e, e),
        form((a, b, c) => `CASE ${a} WHEN ${b} THEN ${c} ELSE 4 END`, e, e, e),
      ),
    };
  }).any;
}

function queries(family) {
  const e = expressions(family);
  const maybe = (keyword, part) =>
    fc.option(part.map((text) => ` ${keyword} ${text}`), { nil: "", freq: 2 });
  const names = fc.constantFrom("t", "Tab", "s.t", family === "mysql" ? "`A b`" : '"A b"');
  return fc.letrec((tie) => ({
    table: fc.oneof(
      { maxDepth: 3 },
      names,
      tie("query").map((query) => `(${query}) q`),
      tie("table").map((table) => `(${table})`),
      fc.tuple(tie("table"), fc.constantFrom(",", "CROSS JOIN", "NATURAL JOIN"), tie("table")).map((
        parts,
      ) => parts.join(" ")),
      fc.tuple(tie("table"), fc.constantFrom("JOIN", "LEFT JOIN", "RIGHT JOIN"), tie("table"), e)
        .map(([left, join, right, on]) => `${left} ${join} ${right} ON ${on}`),
    ),
    query: fc.oneof(
      { maxDepth: 2 },
      e.map((value) => `SELECT ${value}`),
      fc.tuple(
        e,
        maybe("FROM", tie("table")),
        maybe("WHERE", e),
        maybe("ORDER BY", e),
        maybe("LIMIT", fc.constant("1")),
      )
        .map((parts) => `SELECT ${parts.join("")}`),
      fc.tuple(
        tie("query"),
        fc.constantFrom("UNION", "UNION ALL", "INTERSECT", "EXCEPT"),
        tie("query"),
      ).map((parts) => parts.join(" ")),
      tie("query").map((query) => family === "sqlite" ? query : `(${query})`),
    ),
  })).query;
}

Deno.test("print then parse gives the same tree", async () => {
  for (const dialect of DIALECTS) {
    let parsed = 0;
    const texts = await fc.sample(queries(dialect === "mariadb" ? "mysql" : dialect), {
      seed: 1,
      numRuns: 600,
    });
    for (const [index, text] of texts.entries()) {
      const statement = Statement.parse(text, { dialect });
      if (!statement.tree) continue;
      parsed++;
      const printed = statement.toSql({ pretty: index % 2 === 0 });
      equal(
        Statement.parse(printed, { dialect, strict: true }).tree,
        statement.tree,
        `${dialect}: ${text}\n${printed}`,
      );
      const json = { statement: { ...statement.toJSON().statement, sql: null } };
      equal(withCommas(Statement.deserialize(json)), withCommas(statement), `${dialect}: ${text}`);
    }
    ok(parsed > 400, `only ${parsed} of the ${dialect} queries parsed`);
  }
});

engineTest("an expression gives the same result after reprinting", async (url, { family }) => {
  await using db = await connect(url);
  await using one = await db.reserve();
  const run = async (text) => (await one.query(text, [], { rows: "array" })).rows;
  let compared = 0;
  // Engines differ most in how these group, so every chain of three is tried.
  const links = [
    "LIKE 1",
    "NOT LIKE 2",
    "IN (0)",
    "NOT IN (1)",
    "BETWEEN 0 AND 1",
    "NOT BETWEEN 1 AND 2",
    "= 0",
    "IS TRUE",
  ];
  const chains = links.flatMap((a) => links.flatMap((b) => links.map((c) => `2 ${a} ${b} ${c}`)));
  for (
    const expression of new Set([
      ...chains,
      ...await fc.sample(expressions(family), { seed: 2, numRuns: 1500 }),
    ])
  ) {
    const text = `SELECT ${expression}`;
    const before = await run(text).catch((error) => void ok(error instanceof GdaError));
    if (!before) continue;
    const printed = Statement.parse(text, { dialect: db.dialect, strict: true }).toSql();
    equal(await run(printed).catch(String), before, `${text}\n${printed}`);
    compared++;
  }
  ok(compared > 150, `only ${compared} expressions ran`);
});

Deno.test("mutated input throws nothing but a GdaError, and what parses prints back", async () => {
  const words = [...new Set(samples.flatMap(([, text]) => text.split(/\s+|(?=[(),])|(?<=[(),])/)))];
  const noise = fc.constantFrom(
    ...words,
    ..."'\"`\\;#?$:@.[]{}\0\n".split(""),
    "/*",
    "*/",
    "--",
    "##",
    "\ud800",
    "",
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), noise), { minLength: 1, maxLength: 3 });
  const attempt = (text, action) => {
    try {
      return action();
    } catch (error) {
      ok(error instanceof GdaError, `${text}\n${error.stack}`);
    }
  };
  for (
    const [[dialect, sample], changes, other] of await fc.sample(
      fc.tuple(fc.constantFrom(...samples), edits, fc.constantFrom(...DIALECTS)),
      { seed: 3, numRuns: 6000 },
    )
  ) {
    const parts = sample.split(/ |(?=[(),])|(?<=[(),])/);
    for (const [at, count, word] of changes) parts.splice(at % parts.length, count, word);
    const text = parts.join(" ");
    const statement = Statement.parse(text, { dialect });
    attempt(
      text,
      () => Batch.parse(text, { dialect }).statements.map(({ diagnostic }) => diagnostic),
    );
    attempt(text, () => statement.checkStructure());
    attempt(text, () => Statement.deserialize(statement.serialize()));
    attempt(text, () => statement.toSql({ dialect: other, parameters: "long" }));
    const printed = attempt(text, () => statement.toSql());
    if (printed === undefined || !statement.tree) continue;
    equal(Statement.parse(printed, { dialect }).toSql(), printed, `${dialect}: ${text}`);
  }
});
