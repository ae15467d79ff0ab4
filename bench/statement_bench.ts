// deno-lint-ignore-file no-import-prefix -- the peers are not dependencies of the package
// Parsing against libpg-query, and building against Kysely, as ratios within one run.
// Run with: deno run --allow-all --no-lock bench/statement_bench.ts

import {
  DummyDriver,
  Kysely,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
} from "npm:kysely@0.29.10";
import { loadModule, parseSync } from "npm:libpg-query@18.3.0";
import { SqlBuilder, Statement } from "../statement/mod.ts";

/** Holds each result, so that no work is optimised away. */
const kept: unknown[] = [];

/** Microseconds for one call, over about 50 ms. */
function sample(work: (round: number) => unknown): number {
  const start = performance.now();
  let rounds = 0;
  do for (let i = 0; i < 50; i++) kept[0] = work(rounds++); while (performance.now() - start < 50);
  return (performance.now() - start) * 1000 / rounds;
}

/** Times two in turn, and prints the median of each. */
function compare(name: string, peer: string, ...works: ((round: number) => unknown)[]) {
  const times = Array.from({ length: 31 }, () => works.map(sample)).slice(10);
  const [ours, theirs] = works.map((_, side) =>
    times.map((pair) => pair[side]).sort((a, b) => a - b)[10]
  );
  report(name, peer, ours, theirs);
}

function report(name: string, peer: string, ours: number, theirs: number) {
  console.log(
    `${name}: gda ${ours.toFixed(1)} µs, ${peer} ${theirs.toFixed(1)} µs, ${
      (theirs / ours).toFixed(1)
    } times as fast`,
  );
}

const join = (round: number) =>
  "SELECT b.id, b.title, a.name AS author, count(*) AS sold FROM book b JOIN author a ON a.id = b.author_id " +
  `WHERE b.year > ${
    1000 + round % 1000
  } AND a.country = $1 GROUP BY b.id, a.name ORDER BY sold DESC, b.title LIMIT 10`;

const parsers = [
  (round: number) => Statement.parse(join(round), { dialect: "postgres", strict: true }).tree,
  (round: number) => parseSync(join(round)),
];
await loadModule();
// Both get faster as they are compiled, and a short program never gets that far.
const [coldOurs, coldTheirs] = parsers.map((parse) => {
  const start = performance.now();
  for (let round = 0; round < 1000; round++) kept[0] = parse(round);
  return performance.now() - start;
});
report("The first 1,000 parses, each", "libpg-query", coldOurs, coldTheirs);
compare(`Parse a join of ${join(0).length} characters`, "libpg-query", ...parsers);

const kysely = new Kysely<Record<string, Record<string, unknown>>>({
  dialect: {
    createAdapter: () => new PostgresAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  },
});
const ours = (round: number) =>
  SqlBuilder.select("b.id", "b.title", "a.name as author").from("book as b")
    .join("author as a", "a.id", "b.author_id").where("b.year", ">", round)
    .where("a.country", "=", "NZ").orderBy("b.title", "desc").limit(10).compile("postgres");
const theirs = (round: number) =>
  kysely.selectFrom("book as b").select(["b.id", "b.title", "a.name as author"])
    .innerJoin("author as a", "a.id", "b.author_id").where("b.year", ">", round)
    .where("a.country", "=", "NZ").orderBy("b.title", "desc").limit(10).compile();
if (ours(1).sql.toLowerCase() !== theirs(1).sql.replaceAll('"', "")) {
  throw new Error("The two builders made different SQL");
}
compare("Build and render a join", "Kysely", ours, theirs);
