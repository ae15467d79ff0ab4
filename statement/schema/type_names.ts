import type { ColumnType, TypeKind } from "./model.ts";

/** A portable type: a kind, with the size and scale that apply where none is written. */
export type Portable = Omit<ColumnType, "native">;

/** One engine's names for types. */
export interface TypeNames {
  /** What each lower-case name, without its arguments, holds. */
  readonly known: ReadonlyMap<string, Portable>;
  /** Decides before `known`, where the arguments or a part of the name change the meaning. */
  readonly special?: (name: string, size: number | undefined) => Portable | undefined;
  /** The kind of a name that is not in `known`. */
  readonly otherwise?: (name: string) => TypeKind;
  /** How each kind is spelled. `(?)` takes the size and scale, and is left out with no size. */
  readonly spellings: Readonly<Record<Exclude<TypeKind, "other">, string>>;
  /** Spells the types that `spellings` does not serve. */
  readonly respell?: (type: Portable) => string | undefined;
}

/** Reads `kind: "name, name(size), name(size;scale)"` lists. */
function names(...lists: Partial<Record<TypeKind, string>>[]): Map<string, Portable> {
  const known = new Map<string, Portable>();
  for (const [kind, list] of lists.flatMap((each) => Object.entries(each))) {
    for (const entry of list.split(",")) {
      const [name, ...numbers] = entry.trim().split(/[(;)]/).filter(Boolean);
      const [size, scale] = numbers.map(Number);
      known.set(name, {
        kind: kind as TypeKind,
        ...size === undefined ? {} : { size },
        ...scale === undefined ? {} : { scale },
      });
    }
  }
  return known;
}

const COMMON: Partial<Record<TypeKind, string>> = {
  boolean: "boolean, bool",
  smallint: "smallint, int2",
  integer: "integer, int, int4",
  bigint: "bigint, int8",
  decimal: "decimal, numeric, dec",
  real: "real, float4",
  double: "double precision, double, float, float8",
  char: "char(1), character(1), nchar(1), national char(1), national character(1)",
  varchar: `varchar, character varying, char varying, nvarchar, nchar varying, national varchar,
    national character varying, national char varying`,
  text: "text, clob",
  binary: "blob, bytea, binary, varbinary",
  date: "date",
  time: "time, time without time zone",
  timestamp: "timestamp, timestamp without time zone, datetime",
  timestamptz: "timestamptz, timestamp with time zone",
  uuid: "uuid",
  json: "json, jsonb",
  point: "point",
};

const STANDARD: TypeNames["spellings"] = {
  boolean: "boolean",
  smallint: "smallint",
  integer: "integer",
  bigint: "bigint",
  decimal: "numeric(?)",
  real: "real",
  double: "double precision",
  char: "character(?)",
  varchar: "varchar(?)",
  text: "text",
  binary: "blob",
  date: "date",
  time: "time(?)",
  timestamp: "timestamp(?)",
  timestamptz: "timestamp(?) with time zone",
  uuid: "uuid",
  json: "json",
  point: "point",
};

const float = (bits: number): Portable => ({ kind: bits <= 24 ? "real" : "double" });

/** Standard SQL's names, with the common extensions. */
export const GENERIC_TYPES: TypeNames = { known: names(COMMON), spellings: STANDARD };

/** PostgreSQL's names. */
export const POSTGRES_TYPES: TypeNames = {
  known: names(COMMON, {
    smallint: "smallserial, serial2",
    integer: "serial, serial4",
    bigint: "bigserial, serial8",
    text: "citext, name",
    // These would be a user's own types.
    other: "blob, clob, binary, varbinary, datetime, double, nvarchar",
  }),
  special(name, size) {
    if (name === "bpchar") return size === undefined ? { kind: "text" } : { kind: "char", size };
    return name === "float" && size !== undefined ? float(size) : undefined;
  },
  spellings: { ...STANDARD, binary: "bytea", json: "jsonb" },
};

const MYSQL_DECIMAL = "decimal(10;0), numeric(10;0), dec(10;0), fixed(10;0)";

/** MySQL's and MariaDB's names. An unsigned type has the next kind up, which holds all its values. */
export const MYSQL_TYPES: TypeNames = {
  known: names(COMMON, {
    smallint: "tinyint, int1, tinyint unsigned, int1 unsigned, year",
    integer: `mediumint, middleint, int3, mediumint unsigned, int3 unsigned, smallint unsigned,
      int2 unsigned`,
    bigint: "int unsigned, integer unsigned, int4 unsigned, serial",
    decimal: MYSQL_DECIMAL,
    real: "float",
    double: "real",
    text: "tinytext, mediumtext, longtext, long, long varchar, enum, set",
    binary: "binary(1), tinyblob, mediumblob, longblob, long varbinary",
    time: "time(0)",
    timestamp: "datetime(0)",
    timestamptz: "timestamp(0)",
  }),
  special(name, size) {
    if (name === "tinyint" && size === 1) return { kind: "boolean" };
    return name === "float" && size !== undefined ? float(size) : undefined;
  },
  spellings: {
    ...STANDARD,
    boolean: "tinyint(1)",
    integer: "int",
    decimal: "decimal(?)",
    real: "float",
    double: "double",
    char: "char(?)",
    text: "longtext",
    binary: "varbinary(?)",
    timestamp: "datetime(?)",
    timestamptz: "timestamp(?)",
    uuid: "char(36)",
  },
  respell({ kind, size }) {
    if (size === undefined) return MYSQL_UNSIZED[kind];
    // A row holds 65,535 bytes, and a character can take four.
    if (kind === "char" && size > 255 && size <= 16383) return `varchar(${size})`;
    if ((kind === "char" || kind === "varchar") && size > 16383) return "longtext";
    return kind === "binary" && size > 65532 ? "longblob" : undefined;
  },
};

// MySQL's own defaults would drop fractions of a second and all decimals.
const MYSQL_UNSIZED: Partial<Record<TypeKind, string>> = {
  varchar: "varchar(255)",
  decimal: "decimal(65,30)",
  binary: "longblob",
  time: "time(6)",
  timestamp: "datetime(6)",
  timestamptz: "timestamp(6)",
};

/** SQLite's names. It takes any, and picks a column's affinity by the letters in it. */
export const SQLITE_TYPES: TypeNames = {
  known: names(COMMON, {
    smallint: "tinyint",
    integer: "mediumint",
    bigint: "unsigned big int, big int",
    // Every float has eight bytes, so only the name that says otherwise is narrowed.
    double: "real",
    char: "char, character, nchar, native character",
    varchar: "varying character",
    uuid: "uuid text",
    json: "json text",
  }),
  otherwise(name) {
    if (name.includes("int")) return "bigint";
    if (/char|clob|text/.test(name)) return "text";
    if (name.includes("blob")) return "binary";
    return /real|floa|doub/.test(name) ? "double" : "other";
  },
  spellings: {
    boolean: "BOOLEAN",
    smallint: "SMALLINT",
    integer: "INTEGER",
    bigint: "BIGINT",
    decimal: "DECIMAL(?)",
    real: "FLOAT4",
    double: "REAL",
    char: "CHAR(?)",
    varchar: "VARCHAR(?)",
    text: "TEXT",
    binary: "BLOB(?)",
    date: "DATE",
    time: "TIME(?)",
    timestamp: "TIMESTAMP(?)",
    timestamptz: "TIMESTAMPTZ(?)",
    // With no TEXT in the name, the affinity would be NUMERIC, which turns '1.0' into 1.
    uuid: "UUID TEXT",
    json: "JSON TEXT",
    point: "POINT",
  },
};
