import * as fc from "fast-check";
import { readDefinition } from "../../catalog/formats/definition_read.ts";
import { readJson, writeJson } from "../../catalog/formats/json.ts";
import { writeTypeScript } from "../../catalog/formats/typescript_write.ts";
import { readXml } from "../../catalog/formats/xml_read.ts";
import { writeXml } from "../../catalog/formats/xml_write.ts";
import { equal } from "../support/assert.ts";
import { arbitraryModel } from "./arbitrary_model.ts";
import { catalogXsd } from "./xsd.ts";

const SEED = 20_260_101;
const XSD = new URL("../../docs/catalog.xsd", import.meta.url);

function evaluate(source: string) {
  const body = source.replace(/^import .*/, "").replace("export default", "return");
  return new Function("defineCatalog", body)(readDefinition);
}

const formats = {
  XML: [writeXml, (text: string) => readXml(text).model],
  JSON: [writeJson, (text: string) => readJson(text).model],
  TypeScript: [writeTypeScript, evaluate],
} as const;

for (const [name, [write, read]] of Object.entries(formats)) {
  Deno.test(`${name} holds any model without loss`, async () => {
    await fc.assert(
      fc.property(arbitraryModel, (model) => {
        // Through bytes, as a file is.
        equal(read(new TextDecoder().decode(new TextEncoder().encode(write(model)))), model);
      }),
      { seed: SEED, numRuns: 120, endOnFailure: true },
    );
  });
}

Deno.test("docs/catalog.xsd is that of today's format", async () => {
  equal(await Deno.readTextFile(XSD), catalogXsd(), "Run tests/catalog/xsd.ts to make it again");
});
