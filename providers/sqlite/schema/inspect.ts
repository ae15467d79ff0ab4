import { parseDdlText } from "../../../statement/ddl/parse.ts";
import { indexFromDdl, tableFromDdl, viewFromDdl } from "../../../statement/schema/from_ddl.ts";
import type {
  Index,
  SchemaModel,
  SqlObject,
  Table,
  View,
} from "../../../statement/schema/model.ts";
import { filled } from "../../../statement/schema/names.ts";
import { GdaError, messageOf } from "../../../utils/errors.ts";
import { type TextRow, textRows } from "../../common/schema/session.ts";
import type { Unmodelled } from "../../migrator.ts";
import type { Executor } from "../../types.ts";

const STORED = `SELECT type, name, tbl_name AS owner, sql FROM main.sqlite_schema
WHERE sql IS NOT NULL AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' ORDER BY rowid`;

// SQLite names a virtual table's shadow tables only if it has the module, so the usual are listed.
const SHADOW = /^(.*)_(content|segments|segdir|docsize|stat|data|idx|config|node|parent|rowid)$/s;
const SHADOWED = /^\W*(fts\d|rtree|geopoly)/i;
const SHADOWS = "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'shadow'";

function byNameOrder(a: { name?: string }, b: { name?: string }): number {
  return a.name! < b.name! ? -1 : 1;
}

/** Reads the schema from the DDL that SQLite stores, which alone has checks and constraint names. */
export async function inspect(
  session: Executor,
): Promise<{ model: SchemaModel; unmodelled: Unmodelled[] }> {
  const { dialect } = session;
  const rows = Object.groupBy(await textRows(session, STORED), ({ type }) => type);
  const nodeOf = <T>({ type, name, sql }: TextRow): T => {
    try {
      return parseDdlText(sql, dialect, { lenient: true }) as T;
    } catch (cause) {
      const message = `Cannot read the definition of ${type} "${name}": ${messageOf(cause)}`;
      throw new GdaError("unsupported", message, { cause });
    }
  };
  const all = (rows.table ?? []).map((row) => tableFromDdl(nodeOf(row), dialect));
  const modules = new Map(all.flatMap(({ name, virtual }) => virtual ? [[name, virtual]] : []));
  const known = modules.size === 0 ? [] : await textRows(session, SHADOWS);
  const shadows = new Set(known.map(({ name }) => name));
  const hasModule = new Set(known.map(({ name }) => SHADOW.exec(name)?.[1]));
  const unmodelled: Unmodelled[] = [];
  const isOwn = ({ name, virtual }: Table): boolean => {
    if (shadows.has(name)) return false;
    if (virtual !== undefined) return true;
    const host = SHADOW.exec(name)?.[1] ?? "";
    if (SHADOWED.test(modules.get(host) ?? "")) return hasModule.has(host);
    const doubtful = modules.entries().some(([host, using]) =>
      name.startsWith(`${host}_`) && !SHADOWED.test(using)
    );
    if (doubtful) unmodelled.push({ kind: "table of a virtual table", name });
    return !doubtful;
  };
  const indexes = Map.groupBy(rows.index ?? [], ({ owner }) => owner.toLowerCase());
  const tables = all.filter(isOwn).sort(byNameOrder).map((table): Table => ({
    ...table,
    indexes: (indexes.get(table.name.toLowerCase()) ?? [])
      .map((row): Index => indexFromDdl(nodeOf(row), dialect, table)).sort(byNameOrder),
  }));
  const views = (rows.view ?? []).map((row): View => viewFromDdl(nodeOf(row), dialect));
  const objects = filled((rows.trigger ?? []).map(({ name, owner, sql }): SqlObject => (
    { kind: "trigger", name, table: owner, definition: sql }
  )));
  return {
    model: {
      dialect: dialect.name,
      tables,
      views: views.sort(byNameOrder),
      ...objects && { objects },
    },
    unmodelled,
  };
}
