import { parseXml } from "@rgrove/parse-xml";
import { Batch, Statement } from "../../statement/mod.ts";
import { valueFromText } from "../../utils/values.ts";
import { resolveType } from "../../utils/type_names.ts";
import { withCommas } from "../statement/samples.ts";
import { equal, isEqual, ok, throws, throwsWith } from "../support/assert.ts";
import { corpusPath } from "./corpus.ts";

const DIALECTS = { SQLite: "sqlite", PostgreSQL: "postgres", MySQL: "mysql" };
const vectors = async (name) =>
  JSON.parse(await Deno.readTextFile(corpusPath(`libgda/vectors/${name}.json`)));
const strict = (text, dialect) => Statement.parse(text, { dialect, strict: true });

/** The deliberate differences of docs/libgda/statements.md, by kind. Each must really differ. */
const DIFFERENT = Object.values({
  "a backslash is no escape outside MySQL": ["011"],
  "a cast may follow a parameter": ["121", "122"],
  "SQL's type names are known, and an unknown one is kept": ["123", "128"],
  "a parameter needs a name but no type": ["117", "125", "150", "151", "x7", "x8"],
  "native placeholders are parameters, and accept NULL": [
    ...["160", "161", "170", "171", "172", "182", "195"],
    ...["x27", "x28", "x29", "x30", "x31"],
  ],
  "any other comment is a comment, and # an operator in PostgreSQL": ["148", "185"],
  "Oracle's blocks and COMMIT COMMENT are not read": [
    "x32",
    "x33",
    "x33.1",
    "x33.2",
    "x33.3",
    "x1032.3",
  ],
  "DELIMITER takes a line, as in MySQL's client": ["x43"],
  "LIMIT and INTERSECT are read as the engines read them": ["x2228", "x2255"],
}).flat();

/** libgda's recorded faults, with the right text and type of each. */
const CORRECTED = {
  "012": "SELECT 'a\\' FROM t",
  "031": "SELECT * FROM t WHERE a SIMILAR TO 'x' OR b ~* 'y' OR c !~ 'z'",
  "063": "SELECT 1 UNION (SELECT 2 INTERSECT SELECT 3)",
  "065": "SELECT a FROM t UNION SELECT a FROM u ORDER BY a LIMIT 3",
  "113": "SELECT 1",
  "115": "SELECT 1",
  "120": "SELECT ##a::int",
  "127":
    /^SELECT TRUE, '2020-01-31', '12:30:45', '2020-01-31 12:30:45', 1.5, '1.50', X'6162', X'6162', 7$/,
  "130": "SELECT ##a::int + 1",
  "132": "SELECT ##a::string || 'x'",
  "135": (statement) => throwsWith("invalid_argument", () => statement.parameters, "both"),
  "141": (statement) =>
    equal(strict(statement.toSql({ parameters: "short" })).tree, statement.tree),
  "143": (statement) =>
    equal([{ a: 7 }, {}].map((values) => statement.toSql({ values })), ["SELECT 7", "SELECT -5"]),
  "146": (statement) =>
    equal(statement.createParameters().get("a"), new Temporal.PlainDate(2020, 1, 31)),
  "176": "SELECT a FROM t LIMIT 10 OFFSET 5",
  "188": "SELECT a FROM t LIMIT 10 OFFSET 5",
  "200": "SELECT a FROM t LIMIT 10 OFFSET 5",
};

function valuesOf(statement, texts) {
  return Object.fromEntries(statement.parameters.map(({ name, type }) => {
    const { kind } = resolveType(type);
    const text = texts[name];
    if (text === null) return [name, null];
    return [name, kind === "binary" ? new TextEncoder().encode(text) : valueFromText(text, kind)];
  }));
}

const tally = { identical: 0, respelt: 0, parsedFurther: 0 };

function checkJson(statement, theirs) {
  const { dialect } = statement;
  const ours = statement.toJSON().statement;
  const read = Statement.deserialize({ statement: { ...theirs, sql: null } }, dialect);
  if (theirs.stmt_type === "UNKNOWN" && statement.tree) {
    equal(read.parameters, statement.parameters);
    return tally.parsedFurther++;
  }
  equal(ours.stmt_type, theirs.stmt_type);
  if (isEqual(ours.contents, theirs.contents)) return tally.identical++;
  // The same statement, but for the case of a keyword, needless quotes, or where chunks are cut.
  equal(withCommas(read), withCommas(statement));
  const flags = (json) => JSON.stringify(json.contents).match(/"nullok":\w+/g);
  equal(flags(ours), flags(theirs));
  tally.respelt++;
}

/** Checks a case, or for a listed one, that it does not hold. */
function holds(id, check) {
  if (DIFFERENT.includes(id)) return throws(check, `${id} is listed as different, but holds`);
  try {
    check();
  } catch (cause) {
    throw new Error(`Case ${id} fails: ${cause.message}`, { cause });
  }
}

const TRANSLATED =
  /DISTINCT ON|FULL OUTER|(INSERT|UPDATE) OR|DEFAULT|CAST|0x|now\(|^BEGIN |TRANSACTION tr|"/;

/** Checks that libgda's text is the same statement as ours, whose parentheses and quotes differ. */
function checkTexts(statement, { sql, sqlOnConnection, paramsUsed }, texts) {
  const { dialect } = statement;
  const values = valuesOf(statement, texts);
  const styles = {
    PARAMS_SHORT: { parameters: "short" },
    PARAMS_LONG: { parameters: "long" },
    PARAMS_AS_COLON: { parameters: "colon" },
    PARAMS_AS_DOLLAR: { parameters: "dollar" },
    PARAMS_AS_QMARK: { parameters: "numbered" },
    PARAMS_AS_UQMARK: { parameters: "question" },
    PRETTY_SHORT: { parameters: "short", pretty: true },
    PARAMS_AS_VALUES: { values },
  };
  const same = (ours, theirs, reader) => {
    // libgda leaves out a lone NULL default, writes canonical type names, and rewrites = NULL.
    const plain = (text) =>
      withCommas(strict(text.replaceAll("NULL /*", "## /*"), reader)).replaceAll("gint", "int")
        .replaceAll("= NULL", "IS NULL");
    equal(plain(ours), plain(theirs));
  };
  for (const [flag, options] of Object.entries(styles)) {
    same(
      statement.toSql(options),
      sql[flag],
      paramsUsed && /DOLLAR|QMARK/.test(flag) ? "generic" : dialect,
    );
  }
  equal(
    statement.render({ parameters: "dollar" }).parameters.map(({ name }) => name),
    paramsUsed ?? [],
  );
  for (const [provider, theirs] of Object.entries(sqlOnConnection ?? {})) {
    const target = DIALECTS[provider];
    // Where libgda prints what the engine would refuse or misread, we refuse or translate.
    if (typeof theirs !== "string" || TRANSLATED.test(statement.text)) continue;
    same(statement.toSql({ dialect: target, parameters: "short" }), theirs, target);
  }
}

Deno.test("libgda's recorded statements hold", async () => {
  const cases = await vectors("statements");
  for (const { id: name, parser, sql, values, expected, libgdaBug } of cases) {
    const id = name.slice(-3);
    const dialect = DIALECTS[parser];
    holds(id, () => {
      const statement = expected.remain
        ? Batch.parse(sql, { dialect }).statements[0]
        : Statement.parse(sql, { dialect });
      if (libgdaBug) {
        const right = CORRECTED[id];
        if (typeof right === "function") return right(statement);
        if (right instanceof RegExp) {
          return ok(right.test(statement.toSql({ values: valuesOf(statement, values) })));
        }
        return equal(strict(sql, dialect).toSql(), right);
      }
      if (!expected.type) return equal(statement.type, "unknown");
      checkJson(statement, JSON.parse(expected.serialize).statement);
      if (!Array.isArray(expected.parameters)) return throws(() => statement.parameters);
      equal(
        statement.createParameters().holders.map(({ spec, defaultValue }) => ({
          name: spec.name,
          type: resolveType(spec.type)?.name,
          nullok: spec.nullable,
          default: defaultValue?.toString() ?? null,
          descr: spec.description ?? null,
        })),
        expected.parameters,
      );
      if (expected.structureError) {
        return throwsWith("syntax_error", () => statement.checkStructure());
      }
      statement.checkStructure();
      if (expected.type !== "UNKNOWN") checkTexts(statement, expected, values);
    });
  }
  console.log(`${cases.length} cases`, tally);
});

Deno.test("libgda's recorded NULL rewrites hold", async () => {
  const cases = (await vectors("rewrite")).filter(({ fn }) => fn === "null_parameters");
  ok(cases.length > 30);
  for (const { id, sql, values, expected } of cases) {
    const statement = strict(sql);
    const rewritten = statement.rewriteNulls(valuesOf(statement, values));
    equal(rewritten !== statement, expected.modified, id);
    if (!expected.modified) continue;
    equal(
      rewritten.toSql({ parameters: "short" }),
      strict(expected.sql).toSql({ parameters: "short" }),
      id,
    );
    equal(rewritten.parameters.map(({ name }) => name), expected.parameters, id);
  }
});

Deno.test("libgda's own parser cases hold", async () => {
  const { root } = parseXml(
    await Deno.readTextFile(corpusPath("libgda/upstream/parser/testdata.xml")),
  );
  const cases = root.children.filter((test) =>
    test.name === "test" && test.attributes.provider !== "Oracle"
  );
  for (const key of Object.keys(tally)) tally[key] = 0;
  for (const { attributes: { id, provider }, children } of cases) {
    const child = (name) => children.find((node) => node.name === name && !node.attributes.mode);
    const dialect = DIALECTS[provider];
    const sql = child("sql").text;
    holds(`x${id}`, () => {
      if (child("error")) {
        return throwsWith("syntax_error", () => Batch.parse(sql, { dialect, strict: true }));
      }
      if (!child("expected")) return;
      const theirs = JSON.parse(child("expected").text || "{}").statements ?? [];
      const { statements } = Batch.parse(sql, { dialect });
      equal(statements.length, theirs.length);
      statements.forEach((statement, index) => checkJson(statement, theirs[index].statement));
    });
  }
  console.log(`${cases.length} cases`, tally);
  ok(tally.identical > 120);
});
