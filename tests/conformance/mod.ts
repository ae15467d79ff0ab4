/** The suite that every provider passes. Call `conformance(subject)` from a test file. */
import { faults } from "./faults.ts";
import { helpers } from "./helpers.ts";
import { lifecycle } from "./lifecycle.ts";
import { queries } from "./queries.ts";
import { streams } from "./streams.ts";
import { registerFor, type Subject } from "./subject.ts";
import { transactions } from "./transactions.ts";
import { values } from "./values.ts";

export type { Ability, Subject } from "./subject.ts";

export function conformance(subject: Subject): void {
  const test = registerFor(subject);
  for (const part of [queries, values, transactions, streams, helpers, lifecycle, faults]) {
    part(test);
  }
}
