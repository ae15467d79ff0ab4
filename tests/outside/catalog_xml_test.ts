import * as fc from "fast-check";
import { writeXml } from "../../catalog/formats/xml_write.ts";
import { connect, DbCatalog } from "../../mod.ts";
import { arbitraryModel } from "../catalog/arbitrary_model.ts";
import { equal, ok } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

const XSD = new URL("../../docs/catalog.xsd", import.meta.url);
const UPSTREAM = ["db.xml", "check_db.xml"].map((name) =>
  corpusPath(`libgda/upstream/catalogs/${name}`)
);

Deno.test("xmllint accepts our catalogs and libgda's by the XSD, and refuses a misspelt one", async () => {
  const folder = await Deno.makeTempDir();
  const lint = async (texts: string[]) => {
    const files = texts.map((_, at) => `${folder}/${at}.xml`);
    await Promise.all(files.map((file, at) => Deno.writeTextFile(file, texts[at])));
    const args = ["--noout", "--nonet", "--schema", XSD.href, ...files];
    const { success, stderr } = await new Deno.Command("xmllint", { args }).output();
    return { success, report: new TextDecoder().decode(stderr) };
  };
  try {
    const sample = await Deno.readTextFile(new URL("../formats/v1/catalog.xml", import.meta.url));
    const written = (await fc.sample(arbitraryModel, { seed: 1, numRuns: 30 })).map(writeXml);
    const good = await lint([
      sample,
      ...written,
      ...UPSTREAM.map((file) => Deno.readTextFileSync(file)),
    ]);
    ok(good.success, good.report);
    const bad = await lint([sample.replace("nnul=", "nul=")]);
    ok(!bad.success && bad.report.includes("'nul'"), bad.report);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

for (const file of UPSTREAM) {
  engineTest(
    `libgda's ${file.split("/").at(-1)} applies, and then nothing is left to do`,
    async (url) => {
      const catalog = await DbCatalog.fromFile(file);
      await using db = await connect(url);
      await (await catalog.plan(db)).apply();
      const found = await DbCatalog.fromConnection(db);
      equal(found.tables.map(({ name }) => name).sort(), catalog.tables.map(({ name }) => name));
      equal((await catalog.plan(db)).steps, []);
    },
  );
}
