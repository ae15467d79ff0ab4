import { DataArray, RowWriter } from "../../data_model/mod.ts";
import { equal, ok, throwsWith } from "../support/assert.ts";

const books = () =>
  new DataArray([{ name: "id", kind: "integer", notNull: true }, { name: "title", kind: "text" }], [
    [1, "Emma"],
    { id: 2, title: null },
  ]);

Deno.test("a model in memory is edited, searched and iterated, and tells its listeners", () => {
  const model = books();
  const seen = [];
  for (const event of ["rowInserted", "rowUpdated", "rowRemoved"]) {
    model.on(event, (row) => seen.push(`${event} ${row}`));
  }
  const copy = DataArray.from(model);
  equal(model.append({ id: "3" }), 2);
  model.setValue(1, "title", "Kim");
  model.remove(0);
  equal([...model], [{ id: 2, title: "Kim" }, { id: 3, title: null }]);
  equal([...copy], [...books()]);
  equal(seen, ["rowInserted 2", "rowUpdated 1", "rowRemoved 0"]);
  equal([model.findRow({ id: 3n }), model.findRow({ title: "Emma" })], [1, -1]);
  equal([model.hasKinds([undefined, "text"]), model.hasKinds(["text"])], [true, false]);
});

Deno.test("a bad change is refused, and takes the others of its call with it", () => {
  const model = books();
  throwsWith("invalid_value", () => model.setValue(0, "id", 1.5), '"id"');
  throwsWith("invalid_value", () => model.setValue(0, "title", undefined), "null");
  throwsWith("undefined_column", () => model.getValue(0, "titel"), 'Did you mean "title"?');
  throwsWith("invalid_argument", () => model.getRow(2), "no row 2");
  const changes = [{ type: "delete", row: 0 }, { type: "insert", values: {} }];
  throwsWith("not_null_violation", () => model.apply(changes));
  equal([...model], [...books()]);
});

Deno.test("a cursor moves both ways and stops at each end", () => {
  const cursor = books().cursor();
  const ids = ["previous", "next", "next", "next", "next", "previous"].map((move) =>
    cursor[move]()?.id
  );
  equal(ids, [undefined, 1, 2, undefined, undefined, 2]);
  equal([cursor.moveTo(0)?.id, cursor.position], [1, 0]);
});

Deno.test("the table aligns wide characters and shows control characters", () => {
  const model = books();
  model.describeColumn("title", { title: "Name" });
  for (const title of ["日本", "e\u0301👩‍🔧", "\x1b[1m"]) model.append({ id: 30, title });
  equal(String(model).split("\n"), [
    "id | Name     ",
    "---+----------",
    " 1 | Emma     ",
    " 2 | NULL     ",
    "30 | 日本     ",
    "30 | e\u0301👩‍🔧      ",
    "30 | \\u001b[1m",
    "(5 rows)",
    "",
  ]);
  equal(model.toText({ format: "ndjson", rows: [1], columns: ["id"] }), '{"id":2}\n');
});

Deno.test("a long table starts to be written before its end", () => {
  const writer = new RowWriter([{ name: "n", kind: "integer" }], { format: "table" });
  ok(writer.write(Array.from({ length: 10_001 }, (_, n) => [n])).endsWith("\n10000\n"));
  equal(writer.end(), "(10001 rows)\n");
});

Deno.test("CSV guards text that a spreadsheet would run, unless it must be exact", () => {
  const columns = [{ name: "=a", kind: "text" }, { name: "n", kind: "decimal" }];
  const rows = [["=1+1", "-1.5"], [" @x", null], ["-5", "+x"], ["", null], [null, null]];
  const guarded = new RowWriter(columns, { format: "csv" });
  equal(guarded.write(rows), `'=a,n\n'=1+1,-1.5\n' @x,\n-5,'+x\n"",\n\\N,\n`);
  equal(guarded.guarded, 4);
  const exact = new RowWriter(columns, { format: "csv", exact: true });
  equal([exact.write(rows.slice(0, 1)), exact.guarded], ["=a,n\n=1+1,-1.5\n", 0]);
});

Deno.test("JSON refuses two columns of one name rather than lose one", () => {
  const twins = [{ name: "a", kind: "text" }, { name: "a", kind: "text" }];
  throwsWith("invalid_argument", () => new RowWriter(twins, { format: "json" }), "AS");
});
