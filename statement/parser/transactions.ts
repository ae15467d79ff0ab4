import type { TransactionControl } from "../tree/mod.ts";
import type { Cursor, Draft } from "./cursor.ts";

type Node = Draft<TransactionControl>;

/** Reads one characteristic of a transaction, and says whether there was one. */
function readCharacteristic(c: Cursor, node: Node): boolean {
  if (c.accept("ISOLATION", "LEVEL")) {
    node.isolation = c.expectAny(
      "READ UNCOMMITTED",
      "READ COMMITTED",
      "REPEATABLE READ",
      "SERIALIZABLE",
    );
  } else if (c.accept("READ")) node.readOnly = c.expectAny("ONLY", "WRITE") === "ONLY";
  else if (c.accept("DEFERRABLE")) node.deferrable = true;
  else if (c.accept("NOT", "DEFERRABLE")) node.deferrable = false;
  else if (c.accept("WITH", "CONSISTENT", "SNAPSHOT")) node.snapshot = true;
  else return false;
  return true;
}

function readBegin(c: Cursor): Node {
  const node: Node = { kind: "begin" };
  const mode = c.acceptAny("DEFERRED", "IMMEDIATE", "EXCLUSIVE");
  if (mode) node.mode = mode;
  const named = c.acceptAny("TRANSACTION", "WORK") === "TRANSACTION";
  if (readCharacteristic(c, node)) {
    while (!c.atEnd) {
      c.accept(",");
      if (!readCharacteristic(c, node)) c.fail("a transaction mode");
    }
  } else if (named && c.atName() && c.has("SQLite extensions")) node.name = c.name();
  return node;
}

function readEnd(c: Cursor, kind: "commit" | "rollback"): Node {
  const node: Node = { kind };
  c.acceptAny("TRANSACTION", "WORK");
  const last = c.peek().kind === "end" || c.peek().key === ";";
  if (c.atName() && last && !c.at("RELEASE") && c.has("SQLite extensions")) node.name = c.name();
  if (kind === "rollback" && c.accept("TO")) return readSavepoint(c, "rollback_savepoint");
  if (c.accept("AND")) node.chain = c.expectAny("CHAIN", "NO CHAIN") === "CHAIN";
  const release = c.acceptAny("RELEASE", "NO RELEASE");
  if (release) node.release = release === "RELEASE";
  return node;
}

function readSavepoint(c: Cursor, kind: TransactionControl["kind"]): Node {
  if (c.peek().kind !== "end" && c.peek().key !== ";") c.accept("SAVEPOINT");
  return { kind, name: c.name() };
}

/** Reads a statement that controls a transaction, if one begins at the cursor. */
export function readTransactionControl(c: Cursor): TransactionControl | undefined {
  if (c.acceptAny("BEGIN", "START")) return readBegin(c);
  if (c.acceptAny("COMMIT", "END")) return readEnd(c, "commit");
  if (c.acceptAny("ROLLBACK", "ABORT")) return readEnd(c, "rollback");
  if (c.accept("SAVEPOINT")) return { kind: "savepoint", name: c.name() };
  if (c.accept("RELEASE")) return readSavepoint(c, "delete_savepoint");
  return undefined;
}
