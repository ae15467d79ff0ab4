import { parentPort, workerData } from "node:worker_threads";
import { GdaError, messageOf } from "../../utils/errors.ts";
import type { SqliteFile } from "./connector.ts";
import type { Engine } from "./engine.ts";
import { openEngine } from "./node_sqlite.ts";
import type { Answer, Question } from "./remote.ts";

let engine: Engine | undefined;

function answer({ method, args }: Question): unknown {
  if (method === "start") return void (engine = openEngine(args[0] as SqliteFile));
  const target = engine!;
  if (method === "close") engine = undefined;
  return Reflect.apply(target[method], target, args);
}

function onMessage(question: Question): void {
  let outcome: Omit<Answer, "inTransaction">;
  try {
    outcome = { value: answer(question) };
  } catch (cause) {
    const code = cause instanceof GdaError ? cause.code : undefined;
    const { errcode } = cause as { errcode?: number };
    outcome = { error: { message: messageOf(cause), errcode, code } };
  }
  parentPort!.postMessage({ ...outcome, inTransaction: engine?.inTransaction ?? false });
}

/** Where this file is. Importing that puts it in a packed package, under the name that it has there. */
export const WORKER_URL: string = import.meta.url;

/** The worker's name, which tells it from a thread that only imports this file. */
export const WORKER_NAME = "gda sqlite";

if (workerData === WORKER_NAME) parentPort!.on("message", onMessage);
