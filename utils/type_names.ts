/** A portable type: what a column holds, whichever engine stores it. */
export type TypeKind =
  | "boolean"
  | "smallint"
  | "integer"
  | "bigint"
  | "decimal"
  | "real"
  | "double"
  | "char"
  | "varchar"
  | "text"
  | "binary"
  | "date"
  | "time"
  | "timestamp"
  | "timestamptz"
  | "uuid"
  | "json"
  | "point"
  | "other";

/** One of the types that libgda's files and parameters name. */
export interface GdaType {
  /** The name that libgda writes, such as `int`. */
  readonly name: string;
  /** GLib's name for it, such as `gint`. */
  readonly gtype: string;
  /** The portable type that holds all of its values. */
  readonly kind: TypeKind;
  /** An integer type's least and greatest values. */
  readonly range?: readonly [bigint, bigint];
}

function signed(bits: bigint): readonly [bigint, bigint] {
  return [-(1n << bits - 1n), (1n << bits - 1n) - 1n];
}

function unsigned(bits: bigint): readonly [bigint, bigint] {
  return [0n, (1n << bits) - 1n];
}

function type(gtype: string, kind: TypeKind, rest: Partial<GdaType> = {}): [string, GdaType] {
  return [gtype, Object.freeze({ name: gtype, gtype, kind, ...rest })];
}

const TYPES: ReadonlyMap<string, GdaType> = new Map([
  type("gint", "integer", { name: "int", range: signed(32n) }),
  type("guint", "bigint", { range: unsigned(32n) }),
  type("gint64", "bigint", { range: signed(64n) }),
  type("guint64", "bigint", { range: unsigned(64n) }),
  type("glong", "bigint", { range: signed(64n) }),
  type("gulong", "bigint", { range: unsigned(64n) }),
  type("gchar", "smallint", { range: signed(8n) }),
  type("guchar", "smallint", { range: unsigned(8n) }),
  type("GdaShort", "smallint", { range: signed(16n) }),
  type("GdaUShort", "integer", { range: unsigned(16n) }),
  type("gfloat", "real"),
  type("gdouble", "double"),
  type("GdaNumeric", "decimal"),
  type("gboolean", "boolean", { name: "boolean" }),
  type("gchararray", "varchar", { name: "string" }),
  type("GdaText", "text", { name: "text" }),
  type("GDate", "date", { name: "date" }),
  type("GdaTime", "time", { name: "time" }),
  type("GdaTimestamp", "timestamp", { name: "timestamp" }),
  type("GDateTime", "timestamp"),
  type("GdaBinary", "binary", { name: "binary" }),
  type("GdaBlob", "binary", { name: "blob" }),
  type("GdaGeometricPoint", "point"),
  type("GdaNull", "other", { name: "null" }),
  ...["GdaDefault", "gpointer", "GObject", "void"].map((gtype) => type(gtype, "other")),
]);

function pairs<T extends string>(list: string): ReadonlyMap<string, T> {
  return new Map(list.trim().split(/\s+/).map((pair) => pair.split("=") as [string, T]));
}

const ANY_CASE = pairs(`
  int=gint uint=guint int64=gint64 uint64=guint64 char=gchar uchar=guchar string=gchararray
  text=GdaText date=GDate time=GdaTime timestamp=GdaTimestamp gshort=GdaShort gushort=GdaUShort
`);
const LOWER_CASE = pairs(`
  boolean=gboolean blob=GdaBlob binary=GdaBinary null=GdaNull short=GdaShort ushort=GdaUShort
`);
const SQL_NAMES = pairs<TypeKind>(`
  bool=boolean boolean=boolean smallint=smallint int2=smallint integer=integer int4=integer
  bigint=bigint int8=bigint decimal=decimal numeric=decimal real=real float4=real float=double
  double=double float8=double varchar=varchar binary=binary blob=binary bytea=binary
  datetime=timestamp timestamptz=timestamptz uuid=uuid json=json jsonb=json point=point
`);
const WRITTEN = pairs(`
  boolean=boolean smallint=GdaShort integer=int bigint=gint64 decimal=GdaNumeric real=gfloat
  double=gdouble binary=binary date=date time=time timestamp=timestamp timestamptz=timestamp
`);

/** The values of each portable integer type. `bigint` spans MySQL's unsigned one too. */
const RANGES: Partial<Record<TypeKind, readonly [bigint, bigint]>> = {
  smallint: signed(16n),
  integer: signed(32n),
  bigint: [signed(64n)[0], unsigned(64n)[1]],
};

/**
 * The type that libgda knows by a name or one of its synonyms, if it knows one.
 *
 * @example
 * ```ts
 * import { typeFromName } from "@gda/gda/utils";
 *
 * typeFromName("gchararray"); // { name: "string", gtype: "gchararray", kind: "varchar" }
 * ```
 */
export function typeFromName(name: string): GdaType | undefined {
  return TYPES.get(ANY_CASE.get(name.toLowerCase()) ?? LOWER_CASE.get(name) ?? name);
}

/** The name that libgda writes for the type closest to a portable one. */
export function typeName(kind: TypeKind): string {
  return WRITTEN.get(kind) ?? "string";
}

/** Like {@link typeFromName}, but SQL's names (`integer`, `numeric`, `uuid`) are known too. */
export function resolveType(name: string): Pick<GdaType, "name" | "kind" | "range"> | undefined {
  const known = typeFromName(name);
  if (known) return known;
  const kind = SQL_NAMES.get(name.toLowerCase());
  return kind && { name: name.toLowerCase(), kind, range: RANGES[kind] };
}

/** The names that {@link resolveType} knows, for suggestions. */
export function knownTypeNames(): string[] {
  return [...ANY_CASE.keys(), ...LOWER_CASE.keys(), ...SQL_NAMES.keys(), ...TYPES.keys()];
}
