// A whole program: it streams a query from a URL, and prints what it saw and its peak memory.

import { resourceUsage } from "node:process";
import { connect } from "../../connect.ts";

await using db = await connect(Deno.args[0]);
let sum = 0;
for await (const { id } of db.stream<{ id: number }>(Deno.args[1])) sum += id;
console.log(JSON.stringify({ sum, peak: resourceUsage().maxRSS / 1024 }));
