import {
  type DatabaseOf,
  defineCatalog,
  type InsertRow,
  type SelectRow,
} from "../../catalog/mod.ts";
import { equal, ok } from "../support/assert.ts";

const shop = defineCatalog({
  types: [
    { kind: "enum", name: "mood", labels: ["sad", { name: "glad", renamedFrom: "happy" }] },
    { kind: "domain", name: "year", type: "smallint" },
  ],
  tables: {
    book: {
      columns: {
        id: { type: "integer", primaryKey: true, autoIncrement: true },
        title: { type: "varchar(200)", notNull: true },
        price: { type: "NUMERIC(8,2)", notNull: true, default: "0" },
        sold: { type: "bigint" },
        added: { type: "timestamp(3) with time zone", notNull: true },
        slug: { type: "text", generated: "lower(title)" },
      },
    },
    other: {
      schema: "app",
      name: "Other",
      columns: {
        _1: { name: "1", type: "gboolean", notNull: true },
        mood: { type: "mood", notNull: true },
        year: { type: "year", notNull: true },
        tags: { native: "text[]", notNull: true },
        cover: { type: "binary", notNull: true },
        data: { type: "json" },
      },
    },
    pair: {
      columns: { a: { type: "date" }, b: { type: "time" } },
      constraints: [{ kind: "primary", columns: ["a"] }],
    },
    child: { inherits: [{ name: "pair" }], columns: { c: { type: "uuid", notNull: true } } },
  },
});

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true
  : false;
function expect<_ extends true>(): void {}

expect<
  Same<SelectRow<typeof shop, "book">, {
    id: number;
    title: string;
    price: string;
    sold: number | bigint | null;
    added: Temporal.Instant;
    slug: string | null;
  }>
>();
expect<
  Same<InsertRow<typeof shop, "book">, {
    title: string;
    added: Temporal.Instant | Date;
    id?: number;
    price?: string;
    sold?: number | bigint | null;
  }>
>();
expect<
  Same<SelectRow<typeof shop, "other">, {
    "1": boolean;
    mood: "sad" | "glad";
    year: number;
    tags: (string | null)[];
    cover: Uint8Array;
    data: unknown;
  }>
>();
expect<
  Same<
    SelectRow<typeof shop, "child">,
    { c: string; a: Temporal.PlainDate | null; b: Temporal.PlainTime | null }
  >
>();
expect<Same<keyof DatabaseOf<typeof shop>, "book" | "app.Other" | "pair" | "child">>();
// @ts-expect-error: there is no such table
export type Missing = SelectRow<typeof shop, "boook">;
// @ts-expect-error: the comparison itself can fail
expect<Same<SelectRow<typeof shop, "pair">, { a: string }>>();

Deno.test("the row types in this file are those that the compiler infers", async () => {
  equal(shop.tables.length, 4);
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["check", "--quiet", import.meta.filename!],
  }).output();
  ok(success, new TextDecoder().decode(stderr));
});
