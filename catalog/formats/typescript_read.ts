/** Loads a TypeScript catalog, which runs as any imported module does. */

import type { SchemaModel } from "../../statement/schema/model.ts";
import { GdaError, messageOf, type Position, positionAt } from "../../utils/errors.ts";
import { type Path, relocate } from "../places.ts";
import { isRecord } from "./check_shape.ts";

const PACKAGE = /^(jsr:)?@gda\/gda(@[^/]+)?(\/catalog)?$/;
// Anchored to the start of a line, where a string literal in a written catalog never is.
const IMPORT =
  /^([ \t]*(?:(?:import|export)\b[\w$\s,*{}]{0,2000}?\bfrom|import)\s*)(["'])([^"'\n]+)\2/gm;

/** Where a path's value is written, as nearly as a search for its keys in turn can tell. */
function locate(text: string, path: Path, file: string): Position {
  let offset = 0;
  for (const key of path) {
    if (typeof key === "number") continue;
    const pattern = new RegExp(`(?<![\\w$])["']?${RegExp.escape(key)}["']?\\s*:`, "g");
    pattern.lastIndex = offset;
    const found = pattern.exec(text);
    if (!found) break;
    offset = found.index;
  }
  return positionAt(text, offset, file);
}

/** The module with this copy of gda in place of the package, and its relative imports absolute. */
function relink(text: string, url: URL): string {
  const linked = text.replace(IMPORT, (_, head: string, __, specifier: string) => {
    const target = PACKAGE.test(specifier)
      ? import.meta.resolve("../mod.ts")
      : /^\.{0,2}\//.test(specifier)
      ? new URL(specifier, url).href
      : specifier;
    return head + JSON.stringify(target);
  });
  return `data:application/typescript;base64,${new TextEncoder().encode(linked).toBase64()}`;
}

async function load(text: string, url: URL): Promise<Record<string, unknown>> {
  // Modules are cached by URL, and the file may have changed since it was last read.
  const digest = await crypto.subtle.digest("SHA-1", new TextEncoder().encode(text));
  try {
    return await import(`${url.href}?${new Uint8Array(digest).toHex()}`);
  } catch (error) {
    // Nothing has run yet if an import could not be resolved.
    if (!(error instanceof TypeError) || !error.message.includes("@gda/gda")) throw error;
    return await import(relink(text, url));
  }
}

/**
 * The model of the catalog that a module exports.
 *
 * @param text The module's source.
 * @param url Where it is.
 * @param file What to call it in errors.
 */
export async function readTypeScript(text: string, url: URL, file: string): Promise<SchemaModel> {
  // The module may use another copy of gda, whose classes are not ours.
  const isCatalog = (value: unknown): value is { model: SchemaModel } =>
    isRecord(value) && "performOperation" in value && "model" in value;
  try {
    const exports = await load(text, url);
    const found = isCatalog(exports.default)
      ? [exports.default]
      : [...new Set(Object.values(exports).filter(isCatalog))];
    if (found.length === 1) return found[0].model;
    throw new GdaError(
      "invalid_catalog",
      `Cannot read "${file}": it exports ${found.length || "no"} catalogs. Expected ` +
        "export default defineCatalog({ … })",
    );
  } catch (cause) {
    const own = relocate(cause, (path) => locate(text, path, file)) ?? cause;
    if (own instanceof GdaError) throw own;
    const reason = messageOf(cause).replace(/data:application\/typescript[^\s:]*/g, file)
      .replace(/file:\/\/\S*\?[\da-f]{40}/g, file);
    throw new GdaError("invalid_catalog", `Cannot load "${file}": ${reason}`, { cause });
  }
}
