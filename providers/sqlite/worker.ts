import { GdaError, messageOf } from "../../utils/errors.ts";
import type { SqliteFile } from "./connector.ts";
import type { Engine } from "./engine.ts";
import { openEngine } from "./node_sqlite.ts";
import type { Answer, Question } from "./remote.ts";

const scope = globalThis as unknown as {
  onmessage: (event: MessageEvent<Question>) => void;
  postMessage(answer: Answer): void;
};
let engine: Engine | undefined;

function answer({ method, args }: Question): unknown {
  if (method === "start") return void (engine = openEngine(args[0] as SqliteFile));
  const target = engine!;
  if (method === "close") engine = undefined;
  return Reflect.apply(target[method], target, args);
}

scope.onmessage = ({ data }) => {
  let outcome: Omit<Answer, "inTransaction">;
  try {
    outcome = { value: answer(data) };
  } catch (cause) {
    const code = cause instanceof GdaError ? cause.code : undefined;
    const { errcode } = cause as { errcode?: number };
    outcome = { error: { message: messageOf(cause), errcode, code } };
  }
  scope.postMessage({ ...outcome, inTransaction: engine?.inTransaction ?? false });
};
