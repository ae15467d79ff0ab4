// The same program as first_row.ts, with Kysely on pg.

import { kyselyOnPg } from "../peers.ts";

await using db = kyselyOnPg(Deno.args[0]);
const rows = await db.selectFrom("book").selectAll().where("id", "=", 7).execute();
console.log(JSON.stringify(rows));
