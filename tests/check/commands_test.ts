import { equal, match } from "../support/assert.ts";
import { tempFolder } from "./support.ts";

const path = (relative) => new URL(relative, import.meta.url).pathname;

/** Runs the command with no network, in a folder. */
async function gda(cwd, ...args) {
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--quiet",
      "--no-check",
      "--config",
      path("../../deno.json"),
      "--allow-read",
      "--allow-write",
      path("../../cli/main.ts"),
      ...args,
    ],
    cwd,
    env: { NO_COLOR: "1" },
  }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

async function project() {
  const folder = await tempFolder();
  const write = (name, text) => Deno.writeTextFile(`${folder.path}/${name}`, text);
  await Deno.mkdir(`${folder.path}/queries`);
  await write(
    "shop.sql",
    "-- @dialect postgres\nCREATE TABLE book (id serial PRIMARY KEY, title text);",
  );
  await write("queries/books.sql", "\ufeff-- name: titles :many\r\nSELECT title\r\nFROM book;\r\n");
  return { ...folder, write };
}

Deno.test("gda check fails when a query no longer fits", async () => {
  await using folder = await project();
  equal(await gda(folder.path, "check", "shop.sql", "queries"), {
    code: 0,
    out: "Checked 1 statement: no faults\n",
    err: "",
  });
  await folder.write(
    "shop.sql",
    "-- @dialect postgres\nCREATE TABLE book (id serial, titles text);",
  );
  equal(await gda(folder.path, "check", "shop.sql", "queries"), {
    code: 1,
    out: "",
    err: 'queries/books.sql:2:8: there is no column "title" in "book". Did you mean "titles"?\n' +
      "Checked 1 statement: 1 fault\n",
  });
  const missing = await gda(folder.path, "check", "shop.sql", "querys");
  equal(missing.code, 1);
  match(missing.err, /Cannot read "querys"/);
});

Deno.test("gda types writes a module, says when it is stale, and replaces no other file", async () => {
  await using folder = await project();
  const types = (...args) => gda(folder.path, "types", "shop.sql", "queries", ...args);
  equal((await types("-o", "db.ts")).code, 0);
  match(await Deno.readTextFile(`${folder.path}/db.ts`), /export async function titles\(/);
  equal((await types("-o", "db.ts", "--check")).code, 0);
  await folder.write("queries/more.sql", "-- name: clear :exec\nDELETE FROM book");
  equal((await types("-o", "db.ts", "--check")).code, 1);
  match((await types("-o", "shop.sql")).err, /Cannot replace "shop.sql"/);
});
