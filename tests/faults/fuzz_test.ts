/** Seeded mutations of good input: each is read, or refused with a GdaError. */

import { DataArray, GdaError, ServerOperation, Statement } from "../../mod.ts";
import { samples } from "../statement/samples.ts";
import { equal, ok } from "../support/assert.ts";
import { type ReaderName, readers } from "./readers.ts";
import { ROOT, seeded } from "./support.ts";

const ROUNDS = Number(Deno.env.get("GDA_FUZZ_ROUNDS") ?? 3000);
const SEED = Number(Deno.env.get("GDA_FUZZ_SEED") ?? 1);

const file = (path: string) => Deno.readTextFileSync(`${ROOT}tests/${path}`);
const scripts = ["sqlite", "postgres", "mysql"].map((name) => file(`ddl/scripts/${name}.sql`));
const queries = samples.map(([, text]) => text);
const rows = new DataArray(
  (["integer", "text", "date", "binary", "json", "decimal"] as const).map((kind) => ({
    name: kind,
    kind,
  })),
  [
    [1, 'a "b",\nc', Temporal.PlainDate.from("2025-01-31"), Uint8Array.of(0, 9), { a: [1] }, "1.5"],
    [null, "", null, null, null, "-2"],
  ],
);
const operation = ServerOperation.prepareCreateTable("postgres", "t", [
  { name: "id", type: "integer", primaryKey: true },
]);

const seeds: Record<ReaderName, string[]> = {
  sql: [...queries, ...scripts.flatMap((text) => text.split(/;\n/))],
  check: queries,
  sqlCatalog: [...scripts, file("formats/v1/catalog.sql")],
  xmlCatalog: [file("formats/v1/catalog.xml")],
  jsonCatalog: [file("formats/v1/catalog.json")],
  csv: [rows.toText({ format: "csv" }), "sep=;\nTitle\na;b\n1.234,5;31.01.2025 10:00 PM\n"],
  jsonRows: [rows.toText({ format: "json" }), rows.toText({ format: "ndjson" })],
  xmlRows: [rows.toText({ format: "xml" })],
  json: ['{"a": [9007199254740993, {"$base64": "AQI="}, 1e3]}'],
  serialized: samples.flatMap(([dialect, text]) => {
    try {
      return [Statement.parse(text, { dialect: dialect as "sqlite" }).serialize()];
    } catch {
      return [];
    }
  }),
  operation: [operation.toXml()],
  address: [
    "postgres://ann:p%40@one,[::1]:5433/shop?sslmode=require&target_session_attrs=any",
    "PostgreSQL://ann:secret@DB_NAME=shop;HOST=db;PORT=1",
    "mysql://ann@/shop?socket=/a",
    "sqlite:///a%20b.db?mode=ro",
  ],
  text: ["P://a:b@K=v%20;L=w", '"a""b".c', "2025-01-31", "2025-01-31 10:00:00.5+02:00"],
};

const PIECES = [
  ..."'\"`\\;,.()[]{}<>&%$#:?@=*/-\n\0 ",
  ...["__proto__", "constructor", "toString", "null", "true", "[]", "{}", '""', "-1", "0", "1e999"],
  ...["99999999999999999999", "😀", "\ud800", "/*", "--", "&#0;", "$$"],
];

/** Deletes, repeats, swaps and replaces tokens, so that much of the structure survives. */
function mutate(texts: string[], random: () => number): string {
  const pick = <T>(list: readonly T[]) => list[Math.floor(random() * list.length)];
  const split = (text: string) => [...text.match(/\w+|\s+|[^]/g) ?? [""]];
  const parts = split(pick(texts));
  const words = parts.flatMap((part, at) => /\w/.test(part) ? [at] : []);
  for (let left = 1 + Math.floor(random() ** 2 * 4); left > 0; left--) {
    const at = Math.floor(random() * parts.length);
    const length = 1 + Math.floor(random() ** 3 * 12);
    pick([
      () => parts.splice(at, length),
      () => parts.splice(at, 0, ...parts.slice(at, at + length)),
      () => parts.splice(at, 0, pick(PIECES)),
      () => parts[pick(words)] = pick(PIECES),
      () => parts[pick(words)] = parts[pick(words)],
      () => parts[pick(words)] = pick(split(pick(texts))),
    ])();
  }
  return parts.join("");
}

/** The same for JSON, which stays well formed: one value takes the place of another. */
function mutateJson(text: string, random: () => number): string {
  const values: unknown[] = [];
  JSON.parse(text, (_, value) => (values.push(value), value));
  const odd = [null, undefined, 0, -1, 1.5, "", "__proto__", true, [], {}, [null], [[]]];
  const from = random() < 0.5 ? odd : values;
  let left = Math.floor(random() * (values.length - 1));
  return JSON.stringify(
    JSON.parse(text, (_, value) => left-- === 0 ? from[Math.floor(random() * from.length)] : value),
  );
}

for (const [name, texts] of Object.entries(seeds)) {
  Deno.test(`fuzzing ${name}`, async () => {
    const random = seeded(SEED);
    const crashes = new Map<string, string>();
    let refused = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const text = /^(jsonCatalog|serialized)$/.test(name) && round % 2
        ? mutateJson(texts[Math.floor(random() * texts.length)], random)
        : mutate(texts, random);
      try {
        await readers[name as ReaderName](text);
      } catch (error) {
        if (error instanceof GdaError) refused++;
        else crashes.set(`${(error as Error).stack}`.split("\n", 5).join("\n"), text);
      }
    }
    for (const [stack, text] of crashes) console.log(stack, JSON.stringify(text.slice(0, 300)));
    equal(crashes.size, 0);
    ok(refused > 0, "no mutation was refused");
    equal(Object.keys(Object.prototype), []);
  });
}
