// deno-lint-ignore-file no-import-prefix -- the peers are not dependencies of the package
/**
 * Parsing beside libpg-query, and building beside Kysely.
 *
 * @module
 */

import { loadModule, parseSync } from "npm:libpg-query@18.3.0";
import { SqlBuilder, Statement } from "../statement/mod.ts";
import { equal } from "../tests/support/assert.ts";
import { race, report } from "./measure.ts";
import {
  DummyDriver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  type Tables,
} from "./peers.ts";

/** Many texts, so that nothing is gained by remembering the last. */
const joins = Array.from(
  { length: 1000 },
  (_, at) =>
    "SELECT b.id, b.title, a.name AS author, count(*) AS sold FROM book b JOIN author a ON a.id = b.author_id " +
    `WHERE b.year > ${
      1000 + at
    } AND a.country = $1 GROUP BY b.id, a.name ORDER BY sold DESC, b.title LIMIT 10`,
);
const join = (call: number) => joins[call % joins.length];

const parse = (call: number) => Statement.parse(join(call), { dialect: "postgres", strict: true });
const parsers = {
  "gda": (call: number) => parse(call).tree,
  "libpg-query": (call: number) => parseSync(join(call)),
};
await loadModule();
// Both get faster as they are compiled, and a short program never gets that far.
report(
  "Parse a join, the first 1,000 times",
  await race(parsers, { warmUp: 0, rounds: 1, calls: 1000 }),
  {},
);
report(
  `Parse a join of ${join(0).length} characters`,
  await race(parsers, { warmUp: 30, rounds: 61, calls: 500 }),
  { "libpg-query": 1 / 20 },
);
// The trees have different shapes, so ours is printed and handed to the peer.
const meaning = (sql: string) =>
  JSON.stringify(parseSync(sql), (key, value) => /location$/.test(key) ? undefined : value);
equal(meaning(parse(7).toSql({ dialect: "postgres" })), meaning(join(7)));

const kysely = new Kysely<Tables>({
  dialect: {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  },
});
const ours = (call: number) =>
  SqlBuilder.select("b.id", "b.title", "a.name as author").from("book as b")
    .join("author as a", "a.id", "b.author_id").where("b.year", ">", call)
    .where("a.country", "=", "NZ").orderBy("b.title", "desc").limit(10).compile("postgres");
const theirs = (call: number) =>
  kysely.selectFrom("book as b").select(["b.id", "b.title", "a.name as author"])
    .innerJoin("author as a", "a.id", "b.author_id").where("b.year", ">", call)
    .where("a.country", "=", "NZ").orderBy("b.title", "desc").limit(10).compile();
if (ours(1).sql.toLowerCase() !== theirs(1).sql.replaceAll('"', "")) {
  throw new Error("The two builders made different SQL");
}
report(
  "Build and render a join",
  await race({ "gda": ours, "Kysely": theirs }, { warmUp: 30, rounds: 61, calls: 500 }),
  { "Kysely": 0.5 },
);
