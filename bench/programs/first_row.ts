// A whole program: it prints one row from the PostgreSQL URL that it is given.

import { connect } from "../../connect.ts";

await using db = await connect(Deno.args[0]);
const { rows } = await db.query("SELECT * FROM book WHERE id = $1", [7]);
console.log(JSON.stringify(rows));
