import type { TypeKind } from "../../utils/type_names.ts";

/** What is known of one of the server's types. A domain is its base type. */
export interface PgType {
  readonly name: string;
  readonly kind: TypeKind;
  /** What stands between values of this type in an array. */
  readonly delimiter: string;
  /** The type of its elements, if it is an array. */
  readonly element?: PgType;
}

/** The numbers of the built-in types, which never change. */
export const OID: Readonly<
  Record<
    | "boolean"
    | "bytea"
    | "bigint"
    | "integer"
    | "text"
    | "double"
    | "unknown"
    | "date"
    | "time"
    | "timestamp"
    | "timestamptz"
    | "interval"
    | "numeric"
    | "jsonb",
    number
  >
> = {
  boolean: 16,
  bytea: 17,
  bigint: 20,
  integer: 23,
  text: 25,
  double: 701,
  unknown: 705,
  date: 1082,
  time: 1083,
  timestamp: 1114,
  timestamptz: 1184,
  interval: 1186,
  numeric: 1700,
  jsonb: 3802,
};

const BUILT_IN: readonly [oid: number, array: number, name: string, kind: TypeKind][] = [
  [16, 1000, "boolean", "boolean"],
  [17, 1001, "bytea", "binary"],
  [18, 1002, '"char"', "other"],
  [19, 1003, "name", "text"],
  [20, 1016, "bigint", "bigint"],
  [21, 1005, "smallint", "smallint"],
  [23, 1007, "integer", "integer"],
  [25, 1009, "text", "text"],
  [26, 1028, "oid", "bigint"],
  [114, 199, "json", "json"],
  [600, 1017, "point", "point"],
  [700, 1021, "real", "real"],
  [701, 1022, "double precision", "double"],
  [1042, 1014, "character", "char"],
  [1043, 1015, "character varying", "varchar"],
  [1082, 1182, "date", "date"],
  [1083, 1183, "time without time zone", "time"],
  [1114, 1115, "timestamp without time zone", "timestamp"],
  [1184, 1185, "timestamp with time zone", "timestamptz"],
  [1186, 1187, "interval", "other"],
  [1700, 1231, "numeric", "decimal"],
  [2950, 2951, "uuid", "uuid"],
  [3802, 3807, "jsonb", "json"],
];

/** The array type of a built-in type. */
export function arrayOidOf(element: number): number {
  return BUILT_IN.find(([oid]) => oid === element)![1];
}

/** Runs a statement and gives its rows as text. */
export type Ask = (sql: string) => Promise<string[][]>;

/** A database's types, looked up as results first use them. */
export class TypeCatalog {
  readonly #types = new Map<number, PgType>();

  constructor() {
    for (const [oid, array, name, kind] of BUILT_IN) {
      const element = { name, kind, delimiter: "," };
      this.#types.set(oid, element).set(array, { ...element, name: `${name}[]`, element });
    }
    this.#types.set(2278, { name: "void", kind: "other", delimiter: "," });
  }

  has(oid: number): boolean {
    return this.#types.has(oid);
  }

  get(oid: number): PgType {
    // A type that was dropped since the statement ran.
    return this.#types.get(oid) ?? { name: String(oid), kind: "other", delimiter: "," };
  }

  async load(oids: readonly number[], ask: Ask): Promise<void> {
    const missing = oids.filter((oid) => oid !== 0 && !this.has(oid));
    if (missing.length === 0) return;
    const rows = await ask(
      `SELECT oid, pg_catalog.format_type(oid, NULL), typdelim, typbasetype,
         CASE WHEN typinput = 'pg_catalog.array_in'::pg_catalog.regproc THEN typelem ELSE 0 END
       FROM pg_catalog.pg_type WHERE oid IN (${missing})`,
    );
    await this.load(rows.flatMap((row) => row.slice(3).map(Number)), ask);
    for (const [oid, name, delimiter, base, item] of rows) {
      const element = item === "0" ? undefined : this.get(Number(item));
      const own: PgType = { name, delimiter, element, kind: element?.kind ?? "other" };
      this.#types.set(Number(oid), base === "0" ? own : this.get(Number(base)));
    }
  }
}
