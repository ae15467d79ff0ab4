import { type ApplyOptions, type MigrateOptions, Plan } from "../catalog/mod.ts";
import { connect } from "../connect.ts";
import { GdaError } from "../utils/mod.ts";
import { readArguments, usageError, wholeNumber } from "./arguments.ts";
import * as catalogs from "./catalogs.ts";
import { count, hasColor, print, say } from "./output.ts";

/** The help. */
export const HELP = `Usage: gda apply [URL] FILE [options]

Makes a database match a catalog, or runs a plan saved by "gda plan -o".
Exits with 3, having changed nothing, if a destructive step has no consent.

Options:
  --allow-destructive      Consent to every destructive step
  --allow OBJECT           Consent for one table or column, such as book.isbn; may be repeated
  --additive               Only what running clients survive; list the rest as deferred
  --online                 On PostgreSQL, build indexes and check constraints without blocking
  --no-preflight           Do not look at the data first
  --lock-timeout MS        How long to wait for a table before trying again (default 3000)
  --retries N              How many times to try again (default 5)
${catalogs.SCOPE_HELP}
${catalogs.READING_HELP}

Examples:
  gda apply sqlite:shop.db shop.xml
  gda apply postgres://app@db/shop schema/ --allow book.old_code
`;

/** The options. */
export const OPTIONS = {
  "allow-destructive": "switch",
  "allow": "list",
  "additive": "switch",
  "online": "switch",
  "no-preflight": "switch",
  "lock-timeout": "text",
  "retries": "text",
  ...catalogs.SCOPE,
  ...catalogs.READING,
} as const;

// SQLite schemas in the wild hold "strings" in double quotes, and are made again as they were stored.
const AS_STORED = { doubleQuotedStrings: true };

/** Shows each plan once, although a retry plans again. */
class Review {
  plan: Plan | undefined;
  #text = "";

  show = (plan: Plan): void => {
    this.plan = plan;
    const text = `${plan.toText({ color: hasColor() })}\n`;
    if (text !== this.#text) print(this.#text = text);
  };
}

/** Runs a migration. If it lacks consent and a person is there, asks, and runs the plan as shown. */
async function withConsent(
  review: Review,
  options: ApplyOptions,
  run: () => Promise<{ readonly steps: readonly unknown[] }>,
  again: (consent: ApplyOptions) => ReturnType<typeof run>,
): Promise<number> {
  try {
    return (await run()).steps.length;
  } catch (error) {
    const refused = error instanceof GdaError && error.code === "destructive_change";
    const canAsk = refused && Deno.stdin.isTerminal() && Deno.stdout.isTerminal();
    if (!canAsk || !confirm("Run the destructive steps?")) throw error;
    const allowDestructive = review.plan!.steps.flatMap(({ losses }) =>
      losses.map(({ object }) => object)
    );
    return (await again({ ...options, allowDestructive })).steps.length;
  }
}

/** `gda apply`. Gives the exit code. */
export async function run(args: string[]): Promise<number> {
  const { options, positionals } = readArguments("apply", args, OPTIONS);
  if (options.help) return print(HELP), 0;
  const [url, file] = catalogs.urlAndFile("apply", positionals);
  const applying: ApplyOptions = {
    allowDestructive: options["allow-destructive"] ?? options.allow,
    lockTimeout: wholeNumber("apply", "lock-timeout", options["lock-timeout"]),
    retries: wholeNumber("apply", "retries", options.retries),
  };
  const review = new Review();
  let ran: number;
  if (await Plan.isSaved(file)) {
    const fixed = (["additive", "online", "schema", "exclude"] as const).find((name) =>
      options[name]
    );
    if (fixed) {
      throw usageError("apply", `--${fixed} goes with "gda plan": a saved plan runs as it is.`);
    }
    await using db = await connect(url, AS_STORED);
    const plan = await Plan.fromFile(file, db);
    review.show(plan);
    ran = await withConsent(review, applying, () => plan.apply(applying), (it) => plan.apply(it));
  } else {
    const catalog = await catalogs.catalogFrom("apply", file, options);
    await using db = await connect(url, AS_STORED);
    const { additive, online } = options;
    const planning: MigrateOptions = {
      additive,
      online,
      preflight: !options["no-preflight"],
      ...catalogs.scopeOf(options),
      onPlan: review.show,
    };
    const migrate = (consent: ApplyOptions): Promise<Plan> =>
      catalog.migrate(db, { ...planning, ...consent });
    ran = await withConsent(review, applying, () => migrate(applying), migrate);
    catalog.notes.forEach(say);
  }
  if (ran > 0) say(`Applied ${count(ran, "step")}.`);
  return 0;
}
