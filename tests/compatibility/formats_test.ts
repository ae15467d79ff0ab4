// Version 1 of each stored format. Catalogs and plans are opened beside their other tests.

import { gunzipSync } from "node:zlib";
import { connect, importFile, listDsns, MetaStore, ServerOperation, Statement } from "../../mod.ts";
import { ROOT } from "../cli/support.ts";
import { equal } from "../support/assert.ts";
import { tempFolder } from "../support/files.ts";

const sample = (name: string) => `${ROOT}tests/formats/v1/${name}`;

Deno.test("version 1 of an operation, of rows and of serialized statements still runs", async () => {
  await using db = await connect("sqlite::memory:");
  await ServerOperation.fromXml(await Deno.readFile(sample("operation.xml")), db).perform();
  await importFile(db, "book", sample("rows.xml"));
  const lines = (await Deno.readTextFile(sample("statements.jsonl"))).trim().split("\n");
  equal(lines.length, 2);
  for (const line of lines) {
    equal((await db.query(Statement.deserialize(line), { id: 1 })).rows, [{ title: "Emma & co" }]);
  }
});

Deno.test("version 1 of a DSN file opens", async () => {
  equal(await listDsns({ file: sample("dsn.xml") }), [{
    name: "Shop",
    provider: "PostgreSQL",
    connectionString: "DB_NAME=shop;HOST=db",
    auth: "USERNAME=ann",
    description: "The shop",
  }]);
});

Deno.test("version 1 of a meta store opens", async () => {
  await using folder = await tempFolder();
  const file = await folder.write(
    "meta.db",
    gunzipSync(await Deno.readFile(sample("meta_store.db.gz"))),
  );
  await using store = await MetaStore.open(undefined, { file });
  equal((await store.list("fields", { name: "book" })).map(({ name }) => name), ["id", "title"]);
  equal(await store.getAttribute("owner"), "ann");
});
