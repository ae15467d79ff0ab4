/** Transfers between accounts, each with a ledger row that shows whether it happened. */

import { connect, type Connection, GdaError } from "../../mod.ts";
import { equal, ok } from "../support/assert.ts";
import { seeded } from "./support.ts";

const ACCOUNTS = 100;
const START = 1000;

export async function openBank(url: string): Promise<void> {
  await using db = await connect(url);
  await db.executeScript(`CREATE TABLE account (id integer PRIMARY KEY, balance integer NOT NULL);
    CREATE TABLE ledger (id integer PRIMARY KEY, payer integer, payee integer, amount integer)`);
  await db.insertMany(
    "account",
    Array.from({ length: ACCOUNTS }, (_, id) => ({ id, balance: START })),
  );
}

/** How each transfer ended: `ok`, or its error's code. */
export type Outcomes = Map<number, string>;

/** Makes the transfer of a number. Accounts are locked in order, so none deadlock on one server. */
export async function transfer(
  db: Connection,
  id: number,
  outcomes: Outcomes,
  options: { readonly timeout?: number; readonly retries?: number } = {},
): Promise<void> {
  const random = seeded(id * 7919);
  const pick = (count: number) => Math.floor(random() * count);
  const [payer, payee, amount] = [pick(ACCOUNTS), pick(ACCOUNTS), 1 + pick(50)];
  try {
    await db.transaction(async (tx) => {
      for (const [id, by] of [[payer, -amount], [payee, amount]].sort(([a], [b]) => a - b)) {
        await tx.execute("UPDATE account SET balance = balance + :by WHERE id = :id", { id, by });
      }
      await tx.insertRow("ledger", { id, payer, payee, amount });
    }, options);
    outcomes.set(id, "ok");
  } catch (error) {
    if (!(error instanceof GdaError)) throw error;
    outcomes.set(id, error.code);
  }
}

/** Checks the balances against the ledger, and the ledger against what each caller was told. */
export async function audit(db: Connection, outcomes: Outcomes): Promise<Record<string, number>> {
  const { rows: ledger } = await db.query<Record<string, number>>("SELECT * FROM ledger");
  const balances = Array(ACCOUNTS).fill(START);
  for (const { payer, payee, amount } of ledger) {
    balances[payer] -= amount;
    balances[payee] += amount;
  }
  const { rows } = await db.query("SELECT balance FROM account ORDER BY id");
  equal(rows.map(({ balance }) => balance), balances);
  const made = new Set(ledger.map(({ id }) => id));
  const counts: Record<string, number> = {};
  for (const [id, outcome] of outcomes) {
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    const isTrue = outcome === "commit_unknown" || made.has(id) === (outcome === "ok");
    ok(isTrue, `Transfer ${id} ended as ${outcome}, but the ledger says otherwise`);
  }
  return counts;
}
