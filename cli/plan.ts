import type { DbCatalog, Plan, PlanOptions } from "../catalog/mod.ts";
import { connect } from "../connect.ts";
import { GdaError } from "../utils/mod.ts";
import { readArguments } from "./arguments.ts";
import * as catalogs from "./catalogs.ts";
import { hasColor, print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda plan [FROM] TO [options]

Shows what "gda apply" would do, and changes nothing. FROM and TO are each a
database's URL or a catalog; two catalogs are compared with no database.
Exits with 0 if there is nothing to do, and with 2 if there are changes.

Options:
  --json                   Print the plan as JSON
  -o, --output FILE        Save the plan for review, as .json or .sql
  --additive               Only what running clients survive; list the rest as deferred
  --online                 On PostgreSQL, build indexes and check constraints without blocking
  --reverse                The way back, and the data that it cannot restore
  --no-preflight           Do not look at the data
${catalogs.SCOPE_HELP}
${catalogs.READING_HELP}

Examples:
  gda plan sqlite:shop.db shop.xml
  gda plan postgres://app@db/shop schema/ -o release.sql
  gda plan v1.sql v2.sql --dialect postgres
`;

/** The options. */
export const OPTIONS = {
  "json": "switch",
  "output": "text",
  "additive": "switch",
  "online": "switch",
  "reverse": "switch",
  "no-preflight": "switch",
  ...catalogs.SCOPE,
  ...catalogs.READING,
} as const;

async function planDatabase(
  url: string | undefined,
  catalog: DbCatalog,
  options: PlanOptions,
): Promise<Plan> {
  await using db = await connect(url, { create: false }).catch((error) => {
    const absent = error instanceof GdaError && /^sqlite:/i.test(url ?? "") &&
      /file does not exist/.test(error.message);
    if (!absent) throw error;
    say("The database does not exist yet; apply would create it.");
    return connect("sqlite::memory:");
  });
  return await catalog.plan(db, options);
}

/** `gda plan`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals } = readArguments("plan", args, OPTIONS);
  if (options.help) return print(HELP), 0;
  const [from, to] = catalogs.urlAndFile("plan", positionals);
  const { additive, online, reverse } = options;
  const planning = {
    additive,
    online,
    reverse,
    preflight: !options["no-preflight"],
    ...catalogs.scopeOf(options),
  };
  const catalog = await catalogs.catalogFrom("plan", to, options);
  const plan = from === undefined || await catalogs.namesDatabase(from)
    ? await planDatabase(from, catalog, planning)
    : await catalog.planFrom(await catalogs.readCatalog("plan", from, options), {
      ...planning,
      dialect: catalogs.dialectOf("plan", options),
    });
  catalog.notes.forEach(say);
  if (options.output !== undefined) await plan.save(options.output);
  print(`${options.json ? JSON.stringify(plan, null, 2) : plan.toText({ color: hasColor() })}\n`);
  return plan.steps.length === 0 ? 0 : 2;
}
