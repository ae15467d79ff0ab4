import { DataArray, DbCatalog } from "../../mod.ts";
import { readFile } from "../../utils/files.ts";
import { equal, rejectsWith, throwsWith } from "../support/assert.ts";
import { tempFolder } from "../support/files.ts";

const names = (count: number) => Array.from({ length: count }, (_, at) => `c${at}`);
const read = (text: string, format: "csv" | "json" | "xml") =>
  DataArray.fromFile(new TextEncoder().encode(text), { format });

Deno.test("a file has at most 4,096 columns", async () => {
  const files = (all: string[]) => ({
    csv: `${all}\n${all}`,
    json: JSON.stringify(Object.fromEntries(all.map((name) => [name, 1]))),
    xml: `<gda_array>${
      all.map((name) => `<gda_array_field name="${name}"/>`).join("")
    }</gda_array>`,
  });
  for (const format of ["csv", "json", "xml"] as const) {
    equal((await read(files(names(4096))[format], format)).columns.length, 4096);
    await rejectsWith("limit_exceeded", read(files(names(4097))[format], format), "4096");
  }
  await rejectsWith("limit_exceeded", read(`a,b\n1,2\n1,2\n${",".repeat(2e5)}`, "csv"), "line 4");
  await rejectsWith("limit_exceeded", read(`{"a":${"[".repeat(1001)}`, "json"), "1000");
});

Deno.test("a file is read whole up to its limit", async () => {
  await using folder = await tempFolder();
  const path = await folder.write("a", "x".repeat(5000));
  equal((await readFile(path, 5000)).length, 5000);
  await rejectsWith("limit_exceeded", readFile(path, 4999), "larger than the limit");
});

Deno.test("a table that no engine takes is refused in an SQL catalog", () => {
  const table = (body: string) => () =>
    DbCatalog.fromText(`CREATE TABLE t (${body})`, { format: "sql", dialect: "postgres" }).model;
  throwsWith("invalid_catalog", table(`${names(4097).join(" int,")} int`), "at most 4096 columns");
  throwsWith("invalid_catalog", table("a int, NOT NULL"), "names no column");
});
