import type { PlanData, Step } from "./types.ts";

/** The planner's own columns and checks, which a finished plan leaves none of. */
const SCAFFOLDING = /\bgda_/;

/** The single changes that steps make. One statement can make several. */
function changesOf({ object, reason }: Step): string[] {
  return reason.split(", ").map((change) => `${object}: ${change}`);
}

/**
 * Whether a fresh plan only finishes one that was interrupted. Its statements may differ, but each
 * change must be one that was shown, complete a column that the first plan adds, or clear up.
 */
export function finishes(fresh: PlanData, shown: PlanData): boolean {
  const statements = new Set(shown.steps.map(({ sql }) => sql));
  const changes = new Set(shown.steps.flatMap(changesOf));
  const lost = new Set(shown.steps.flatMap(({ losses }) => losses.map(({ object }) => object)));
  const isKnown = (change: string) =>
    changes.has(change) || SCAFFOLDING.test(change) ||
    changes.has(change.replace(/: make (.*) required$/s, ": add column $1"));
  return fresh.steps.every((step) =>
    statements.has(step.sql) ||
    (changesOf(step).every(isKnown) &&
      step.losses.every(({ object }) => lost.has(object)))
  );
}
