// A one-off migration script: deno run -A examples/migrate.ts URL [CATALOG]
// It shows the plan, and stops before anything that would destroy data.

import { connect, DbCatalog } from "@gda/gda";

const [url, file = new URL("bookshop_v2.xml", import.meta.url)] = Deno.args;

await using db = await connect(url);
const catalog = await DbCatalog.fromFile(file);
const plan = await catalog.plan(db);
console.log(plan.toText());

if (plan.destructive || plan.problems.length > 0) Deno.exitCode = 1;
else await plan.apply({ onStep: ({ reason }, index) => console.log(`${index + 1}. ${reason}`) });
