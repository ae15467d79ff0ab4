import type { Decoder, Raw } from "../common/decode.ts";
import type { Source } from "../common/rows.ts";
import type { ResultColumn, RowOptions } from "../types.ts";
import type { Ask, PgType } from "./type_catalog.ts";
import type { WireColumn } from "./wire.ts";

const boolean: Decoder = (raw) => raw === true || raw === "t";

function bytes(text: string): Uint8Array {
  if (text.startsWith("\\x")) return Uint8Array.fromHex(text.slice(2));
  // The server's bytea_output is "escape".
  const latin = text.replace(
    /\\(\\|[0-7]{3})/g,
    (_, code) => code === "\\" ? code : String.fromCharCode(parseInt(code, 8)),
  );
  return Uint8Array.from(latin, (character) => character.charCodeAt(0));
}

function readArray(text: string, delimiter: string, decode: Decoder): unknown[] {
  const open: unknown[][] = [[]];
  for (let at = 0; at < text.length; at++) {
    const items = open[open.length - 1];
    const start = at;
    if (text[at] === "{") {
      open.push([]);
      items.push(open[open.length - 1]);
    } else if (text[at] === "}") {
      open.pop();
    } else if (text[at] === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
      items.push(decode(text.slice(start + 1, at).replace(/\\(.)/gs, "$1")));
    } else if (text[at] !== delimiter) {
      while (at + 1 < text.length && text[at + 1] !== delimiter && text[at + 1] !== "}") at++;
      const item = text.slice(start, at + 1);
      items.push(item === "NULL" ? null : decode(item));
    }
  }
  return open[0][0] as unknown[];
}

/** How to read a column of a type. */
export function sourceOf(
  name: string,
  type: PgType,
  options: RowOptions,
  origin: ResultColumn["origin"],
): Source {
  const { kind } = type;
  const column = { name, kind, native: type.name, ...origin && { origin } };
  const scalar = (decode: Decoder): Decoder =>
    kind === "binary" ? (raw) => decode(bytes(raw as string)) : decode;
  const decoder = kind === "boolean" ? () => boolean : undefined;
  if (!type.element) return { column, decoder, around: scalar };
  const { delimiter } = type.element;
  const around = (decode: Decoder) => {
    const item = scalar(decode);
    // An array that does not count from 1 begins with its bounds, which only its text can keep.
    return (raw: Raw) =>
      options.text || (raw as string)[0] !== "{" ? raw : readArray(raw as string, delimiter, item);
  };
  return { column: { ...column, array: true }, decoder, around };
}

/** Where each column is stored. The server gives only numbers. */
export async function originsOf(
  columns: readonly WireColumn[],
  ask: Ask,
): Promise<ResultColumn["origin"][]> {
  const tables = [...new Set(columns.map(({ table }) => table >>> 0).filter(Boolean))];
  const rows = tables.length === 0 ? [] : await ask(
    `SELECT attrelid, attnum, nspname, relname, attname FROM pg_catalog.pg_attribute
     JOIN pg_catalog.pg_class c ON c.oid = attrelid
     JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace WHERE attrelid IN (${tables})`,
  );
  const origins = new Map(
    rows.map((
      [oid, number, schema, table, column],
    ) => [`${oid} ${number}`, { schema, table, column }]),
  );
  return columns.map(({ table, number }) => origins.get(`${table >>> 0} ${number}`));
}
