import { connect } from "../../connect.ts";
import { doesNotMatch, rejectsWith } from "../support/assert.ts";
import { engineTest } from "../support/engines.ts";

engineTest("a password that lacks its quotes is in no error or event", async (url, { family }) => {
  await using db = await connect(url);
  const text = `CREATE USER ann ${family === "mysql" ? "IDENTIFIED BY" : "PASSWORD"} hunter2`;
  const error = await rejectsWith("syntax_error", db.execute(text));
  doesNotMatch(Deno.inspect([error, db.events], { depth: 9 }), /hunter2/);
}, ["postgres", "mysql"]);
