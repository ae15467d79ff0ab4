import { postgres } from "../../statement/dialects/postgres.ts";
import { COMMON_FEATURES, defined, isTrueKey, portOf, requiredName } from "../common/parameters.ts";
import type { Address, Provider } from "../types.ts";
import { literal } from "./values.ts";

function readKeys(keys: Readonly<Record<string, string>>): Address {
  return {
    hosts: [{ host: keys.HOSTADDR || keys.HOST || "", port: portOf(keys.PORT) }],
    database: requiredName(keys.DB_NAME ?? keys.DATABASE),
    parameters: defined({
      options: keys.OPTIONS,
      connect_timeout: keys.CONNECT_TIMEOUT,
      search_path: keys.SEARCHPATH,
      sslmode: isTrueKey(keys.USE_SSL) ? "require" : undefined,
    }),
  };
}

/** PostgreSQL, through `npm:postgres`. */
export const postgresProvider: Provider = {
  name: "PostgreSQL",
  dialect: postgres,
  features: new Set([
    ...COMMON_FEATURES,
    "arrays",
    "inheritance",
    "multiThreading",
    "namespaces",
    "notifications",
    "procedures",
    "sequences",
    "transactionalDdl",
    "updatableCursor",
    "users",
    "xaTransactions",
  ]),
  embedded: false,
  bytes: {
    length: (value) => `octet_length(${value})`,
    slice: (value, from, count) => `substr(${value}, ${from}, ${count})`,
    concat: (values) => values.join(" || "),
  },
  readKeys,
  literal,
  async connector(address, options) {
    const [{ postgresConnector }, { openWire }] = await Promise.all([
      import("./connector.ts"),
      import("./postgres_js.ts"),
    ]);
    return await postgresConnector(address, options, openWire);
  },
  migrator: async () => (await import("./schema/mod.ts")).migrator,
};
