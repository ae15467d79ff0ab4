import { DbCatalog } from "../../catalog/mod.ts";
import { buildDiagram } from "../../cli/diagram/build.ts";
import { draw } from "../../cli/diagram/svg.ts";
import { equal, ok } from "../support/assert.ts";
import { corpusPath } from "./corpus.ts";

Deno.test("all of Synapse's names can be read on one screen", async () => {
  const catalog = await DbCatalog.fromFile(corpusPath("schemas/synapse.postgres.sql"));
  const { boxes, shapes, width, height } = draw(buildDiagram("", catalog.model), true);
  equal(boxes.length, 134);
  // The page's canvas in a window of 1920 by 1080.
  const scale = Math.min(1650 / width, 1080 / height);
  const sizes = [...shapes.matchAll(/class="far f(\d+)"/g)].map(([, size]) => Number(size) * scale);
  ok(
    sizes.length >= 134 && Math.min(...sizes) >= 8,
    `The smallest is ${Math.min(...sizes)} pixels`,
  );
});
