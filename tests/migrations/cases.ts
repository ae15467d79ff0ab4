import { connect, type MigrateOptions } from "../../mod.ts";
import { equal, rejectsWith } from "../support/assert.ts";
import { engineTest, type Family } from "../support/engines.ts";
import { sqlCatalog, texts } from "./support.ts";

/** One migration, from a script to a schema. */
export interface Case {
  /** SQL that both ends start with. */
  both?: string;
  from: string;
  to: string;
  options?: MigrateOptions;
  /** The objects that need consent. */
  losses?: string[];
  /** A query, and its rows afterwards. */
  then?: [string, ...unknown[][]];
  /** The error's code and message, if it is refused. */
  refused?: [Parameters<typeof rejectsWith>[0], RegExp];
  /** Whether the reverse plan is applied too. */
  back?: boolean;
  /** What differs on MariaDB. */
  mariadb?: Partial<Case>;
}

/** Registers a test for each case: the consent that it asks, its result, and an empty second plan. */
export function cases(families: Family[], all: Record<string, Case>): void {
  for (const [name, each] of Object.entries(all)) {
    engineTest(name, async (url) => {
      await using db = await connect(url);

      const { both = "", from, to, options, losses = [], then, refused, back } = {
        ...each,
        ...db.dialect.name === "mariadb" && each.mariadb,
      };
      await db.executeScript(both + from);
      const catalog = sqlCatalog(both + to);
      if (refused) {
        return void await rejectsWith(refused[0], catalog.migrate(db, options), refused[1]);
      }
      const reverse = back ? await catalog.plan(db, { ...options, reverse: true }) : undefined;
      const plan = await catalog.plan(db, options);
      equal(plan.steps.flatMap((step) => step.losses.map(({ object }) => object)), losses);
      await plan.apply({ allowDestructive: losses });
      equal((await catalog.plan(db, options)).steps.map(({ sql }) => sql), []);
      if (then) equal(await texts(db, then[0]), then.slice(1));
      await reverse?.apply({ allowDestructive: true });
    }, families);
  }
}
