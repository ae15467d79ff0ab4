import type { Dialect } from "../statement/dialects/types.ts";
import { GdaError } from "../utils/errors.ts";
import { childrenOf, isUsed, type Spec } from "./spec.ts";
import { type Block, entries } from "./store.ts";

const SHOWN = 10;

/** Throws unless every value and item that a spec requires of a dialect is there. */
export function requireValues(type: string, spec: Spec, root: Block, dialect: Dialect): void {
  const missing: string[] = [];
  for (const { path, id, node, block, within } of entries(spec, root)) {
    const optional = within.some((outer) => outer.fields && outer.required === false);
    if (optional || ![node, ...within].every((node) => isUsed(node, dialect))) continue;
    if (childrenOf(node)) {
      const size = block.blocks.get(id)?.length ?? 0;
      if (size < (node.min ?? 0)) missing.push(`${path}/${size}`);
    } else if (node.required && (block.values.get(id) ?? null) === null) missing.push(path);
  }
  if (missing.length === 0) return;
  const more = missing.length > SHOWN ? ` and ${missing.length - SHOWN} more` : "";
  const list = missing.slice(0, SHOWN).join(", ");
  throw new GdaError("missing_parameter", `${type} needs a value for ${list}${more}`);
}

/** An error that holds no password. A driver's error can hold the whole statement, so it goes. */
export function withoutSecrets(error: unknown, spec: Spec, root: Block): unknown {
  const secrets = [...entries(spec, root)].filter(({ node }) => node.secret)
    .map(({ id, block }) => block.values.get(id)).filter((value) => !!value).map(String);
  if (secrets.length === 0 || !(error instanceof GdaError)) return error;
  const message = secrets.reduce((text, secret) => text.replaceAll(secret, "***"), error.message);
  return new GdaError(error.code, message);
}
