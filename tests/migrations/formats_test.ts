import { connect, DbCatalog, Plan } from "../../mod.ts";
import { equal, rejectsWith } from "../support/assert.ts";
import { tempFolder } from "../support/files.ts";

const sample = (name: string) => new URL(`../formats/v1/${name}`, import.meta.url);

for (const name of ["plan.json", "plan.sql"]) {
  Deno.test(`version 1 of ${name} opens and applies`, async () => {
    await using db = await connect("sqlite::memory:");
    await db.executeScript(
      "CREATE TABLE book (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO book VALUES (1, 'Emma')",
    );
    await (await Plan.fromFile(sample(name), db)).apply();
    equal((await db.query("SELECT * FROM book")).rows, [{ id: 1, title: "Emma" }]);
    equal((await DbCatalog.fromConnection(db)).tables[0].columns[1].notNull, true);
  });
}

Deno.test("a plan that is cut short, or of a later version, is refused", async () => {
  await using folder = await tempFolder();
  await using db = await connect("sqlite::memory:");
  const text = await Deno.readTextFile(sample("plan.json"));
  const faults: [string, RegExp][] = [
    [text.slice(0, 200), /not a whole saved plan/],
    [text.replace('"version": 1', '"version": 2'), /version is 2/],
    [text.replace('"steps"', '"stops"'), /lacks some/],
  ];
  for (const [content, message] of faults) {
    await rejectsWith(
      "invalid_argument",
      Plan.fromFile(await folder.write("plan.json", content), db),
      message,
    );
  }
});
