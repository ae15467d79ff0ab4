/** The JSON catalog: the schema model itself, with a format version. */

import type { SchemaModel } from "../../statement/schema/model.ts";
import { fail, placeOf } from "../places.ts";
import { checkRecord, isRecord } from "./check_shape.ts";
import { integer, text, vary } from "./fields.ts";
import { checkVersion, FORMAT_VERSION, type Reading, settleDialect } from "./header.ts";
import { parsePlacedJson } from "./json_text.ts";
import { layOut } from "./lay_out.ts";
import { catalog } from "./shapes.ts";

const FILE = vary(catalog, { version: integer, $schema: text });

/** Reads the text of a JSON catalog. Its parts are checked one by one, not against each other. */
export function readJson(text: string, file?: string): Reading {
  const data = parsePlacedJson(text, file);
  if (isRecord(data)) checkVersion(data.version, placeOf(data, "version"));
  const model = checkRecord(data, FILE, {
    ...file === undefined ? {} : { file },
    line: 1,
    column: 1,
  });
  // Applied, a stray `{}` would ask for every table to be dropped.
  if (!Array.isArray((data as SchemaModel).tables)) {
    fail(placeOf(model), 'expected the key "tables" in this catalog.');
  }
  delete model.version;
  delete model.$schema;
  settleDialect(model);
  return { model: model as SchemaModel, notes: [] };
}

/** The text of a JSON catalog, which reads back as the same model. */
export function writeJson(model: SchemaModel): string {
  const data = { version: FORMAT_VERSION, ...checkRecord(model, catalog, []) };
  return `${layOut(data, { key: JSON.stringify, trailingComma: false })}\n`;
}
