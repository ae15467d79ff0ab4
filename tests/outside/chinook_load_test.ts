import { gda } from "../cli/support.ts";
import { equal } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";
import { corpusPath } from "./corpus.ts";

engineTest("gda sql loads Chinook's script whole", async (url, { family }) => {
  const loaded = await gda(["sql", url, "-f", corpusPath(`schemas/chinook.${family}.sql`)]);
  equal(loaded.code, 0, loaded.stderr);
  const query = "SELECT (SELECT count(*) FROM Track) AS tracks, sum(Total) AS total FROM Invoice";
  const [tracks, total] = (await gda(["sql", url, query, "--format", "csv"])).stdout.split(
    /\r?\n/,
  )[1].split(",");
  equal([tracks, family === "sqlite" ? Number(total).toFixed(2) : total], ["3503", "2328.60"]);
});
