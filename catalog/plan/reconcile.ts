import type { Baseline, SqlOwner } from "../../providers/migrator.ts";
import { patch } from "../../statement/compare/data.ts";
import {
  mapObjectSql,
  mapTableSql,
  mapTypeSql,
  mapViewSql,
  sqlIn,
  type SqlMapper,
  type SqlSite,
} from "../../statement/compare/sql_sites.ts";
import { sameSql } from "../../statement/compare/sql_text.ts";
import type { Dialect } from "../../statement/dialects/types.ts";
import type { QualifiedName, SchemaModel, View } from "../../statement/schema/model.ts";
import { byKey, keyOf, labelOf } from "../../statement/schema/names.ts";
import { GdaError } from "../../utils/errors.ts";
import { objectKey } from "./diff.ts";
import { questionKey } from "./questions.ts";

/** What comparing SQL text needs, and where it reports. */
export interface Reconciling {
  readonly baseline: Baseline;
  readonly dialect: Dialect;
  /** Collects the objects whose texts differ and could not be put to the server. */
  readonly unverified: string[];
  /** The matches that the server has confirmed, by {@link questionKey}. */
  readonly confirmed: Map<string, string>;
  /** Takes such texts as equal: they have just been applied. */
  readonly trusting?: boolean;
}

function siteKey({ role, column = "" }: SqlSite): string {
  return `${role}\0${column}`;
}

/** A piece of SQL text with the object to try it on. */
interface Question {
  readonly sql: string;
  readonly owner: SqlOwner;
}

/** Which of the existing texts means the same as the wanted one, by the server's account. */
async function askServer(
  wanted: Question,
  existing: readonly Question[],
  site: SqlSite,
  label: string,
  { baseline, dialect, unverified, confirmed, trusting }: Reconciling,
): Promise<string | undefined> {
  if (existing.length === 0 || !baseline.spellings) return undefined;
  const key = questionKey([wanted, ...existing].map(({ sql }) => sql), site, wanted.owner, dialect);
  if (key !== undefined && confirmed.has(key)) return confirmed.get(key);
  const confirm = (sql: string): string => {
    if (key !== undefined) confirmed.set(key, sql);
    return sql;
  };
  const spellings = new Set<string>();
  try {
    for await (const spelling of baseline.spellings(wanted.sql, site, wanted.owner)) {
      if (existing.some(({ sql }) => sql === spelling)) return confirm(spelling);
      spellings.add(spelling);
    }
    for (const { sql, owner } of spellings.size > 0 ? existing : []) {
      for await (const spelling of baseline.spellings(sql, site, owner)) {
        if (spellings.has(spelling)) return confirm(sql);
      }
    }
  } catch (error) {
    const cannotAsk = error instanceof GdaError &&
      ["read_only", "permission_denied", "unsupported"].includes(error.code);
    if (!cannotAsk) throw error;
    unverified.push(site.column ? `${label}.${site.column}` : label);
    if (trusting) return existing[0].sql;
  }
}

/** Most servers fold a view's list of column names into its query. */
async function withColumnList(
  from: View,
  to: View | undefined,
  context: Reconciling,
): Promise<View> {
  if (!to?.columns || from.columns) return from;
  const view = { ...from, columns: to.columns, definition: to.definition };
  const wanted = { sql: to.definition, owner: { view } };
  const existing = [{ sql: from.definition, owner: { view: from } }];
  return await askServer(wanted, existing, { role: "query" }, labelOf(to), context) ? view : from;
}

async function reconcileOne<T extends QualifiedName>(
  from: T,
  to: T,
  mapSql: (value: T, map: SqlMapper) => T,
  owner: SqlOwner,
  context: Reconciling,
): Promise<T> {
  const { baseline, dialect } = context;
  const wanted = sqlIn(to, mapSql);
  if (wanted.length === 0) return from;
  const existing = Map.groupBy(sqlIn(from, mapSql), ({ site }) => siteKey(site));
  const respelt = new Map<string, string>();
  const unmatched = (site: SqlSite): string[] =>
    (existing.get(siteKey(site)) ?? []).map(({ sql }) => sql)
      .filter((sql) => !respelt.has(`${siteKey(site)}\0${sql}`));
  const record = (site: SqlSite, found: readonly string[], sql: string): boolean => {
    for (const text of found) respelt.set(`${siteKey(site)}\0${text}`, sql);
    return found.length > 0;
  };
  const same = (a: string, b: string, site: SqlSite): boolean =>
    baseline.equivalent?.(a, b, site, owner) ?? sameSql(a, b, dialect);

  const open = wanted
    .filter(({ sql, site }) => !record(site, unmatched(site).filter((it) => it === sql), sql))
    .filter(({ sql, site }) =>
      !record(site, unmatched(site).filter((it) => same(it, sql, site)), sql)
    );
  for (const { sql, site } of open) {
    const candidates = unmatched(site).map((text) => ({ sql: text, owner }));
    const found = await askServer({ sql, owner }, candidates, site, labelOf(to), context);
    if (found !== undefined) record(site, [found], sql);
  }
  return mapSql(from, (sql, site) => respelt.get(`${siteKey(site)}\0${sql}`) ?? sql);
}

/**
 * The current schema, with each piece of SQL text that means the same as the desired one's spelt as
 * that is. Servers respell what they are given; after this, a plain comparison is enough.
 */
export async function reconcile(
  current: SchemaModel,
  desired: SchemaModel,
  given: Omit<Reconciling, "confirmed">,
): Promise<SchemaModel> {
  const context: Reconciling = { ...given, confirmed: new Map() };
  const each = async <T extends QualifiedName>(
    found: readonly T[] = [],
    wanted: readonly T[] = [],
    mapSql: (value: T, map: SqlMapper) => T,
    owner: (value: T) => SqlOwner,
    key: (value: T) => string = keyOf,
  ): Promise<T[]> => {
    const partners = new Map(wanted.map((item) => [key(item), item]));
    const result: T[] = [];
    for (const from of found) {
      const to = partners.get(key(from));
      result.push(to ? await reconcileOne(from, to, mapSql, owner(from), context) : from);
    }
    return result;
  };
  const wantedViews = byKey(desired.views);
  const views: View[] = [];
  for (const view of current.views) {
    views.push(await withColumnList(view, wantedViews.get(keyOf(view)), context));
  }
  return patch(current, {
    types: await each(current.types, desired.types, mapTypeSql, (type) => ({ type })),
    tables: await each(current.tables, desired.tables, mapTableSql, (table) => ({ table })),
    views: await each(views, desired.views, mapViewSql, (view) => ({ view })),
    objects: await each(
      current.objects,
      desired.objects,
      mapObjectSql,
      (object) => ({ object }),
      (object) => objectKey(object, context.baseline.signature),
    ),
  });
}
