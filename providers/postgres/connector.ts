import { userInfo } from "node:os";
import { defined, invalidAddress, portOf } from "../../utils/addresses.ts";
import { grantedVariable, isGranted } from "../../utils/permissions.ts";
import { BoundedCache } from "../common/bounded_cache.ts";
import { NETWORK_PARAMETERS, networkConnector } from "../common/network.ts";
import { checkParameters, choice, flagParameter } from "../common/parameters.ts";
import type { Address, Session, SessionListener, SessionOptions } from "../types.ts";
import { PostgresSession } from "./session.ts";
import { TypeCatalog } from "./type_catalog.ts";
import type { Login, OpenWire } from "./wire.ts";

/** The URL parameters that are server settings. Any other goes in `options=-c name=value`. */
const SETTINGS = ["application_name", "options", "search_path", "statement_timeout", "timezone"];
const PARAMETERS = [
  ...NETWORK_PARAMETERS,
  ...SETTINGS,
  ...["host", "port", "user", "password", "dbname", "channel_binding", "pgbouncer"],
];

/** The variables that libpq reads for what an address leaves out. */
const VARIABLES = {
  application_name: "PGAPPNAME",
  channel_binding: "PGCHANNELBINDING",
  connect_timeout: "PGCONNECT_TIMEOUT",
  load_balance_hosts: "PGLOADBALANCEHOSTS",
  options: "PGOPTIONS",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
};

function systemUser(): string {
  const name = grantedVariable("USER") ?? (isGranted({ name: "sys" }) ? userInfo().username : "");
  if (name) return name;
  throw invalidAddress("it names no user, and PGUSER is not set or may not be read");
}

function passwordFile(): string | undefined {
  const home = grantedVariable("HOME");
  const path = grantedVariable("PGPASSFILE") ?? (home && `${home}/.pgpass`);
  return path && isGranted({ name: "read", path }) ? path : undefined;
}

function serversOf({ hosts, parameters }: Address): { host: string; port: number }[] {
  const named = parameters.host ??
    (hosts.some(({ host }) => host) ? "" : grantedVariable("PGHOST"));
  const names = named ? named.split(",") : hosts.length > 0 ? hosts.map(({ host }) => host) : [""];
  const pick = (list: string | undefined, at: number) => {
    const ports = list?.split(",");
    return portOf(ports?.[at] ?? ports?.[0]);
  };
  return names.map((host, at) => {
    const port = pick(parameters.port, at) ?? hosts[at]?.port ??
      pick(grantedVariable("PGPORT"), at) ?? 5432;
    return { host: host[0] === "/" ? `${host}/.s.PGSQL.${port}` : host || "localhost", port };
  });
}

/** Checks the address, and gives the function that opens each session with a driver. */
export function postgresConnector(
  address: Address,
  options: SessionOptions,
  openWire: OpenWire,
): Promise<(listener: SessionListener) => Promise<Session>> {
  checkParameters(address.parameters, PARAMETERS);
  const inherited = Object.entries(VARIABLES).map(([key, name]) => [key, grantedVariable(name)]);
  const parameters = { ...defined(Object.fromEntries(inherited)), ...address.parameters };
  const user = address.user || parameters.user || grantedVariable("PGUSER") || systemUser();
  const binding = parameters.channel_binding ?? "prefer";
  const { timezone = "UTC", ...settings } = defined(
    Object.fromEntries(SETTINGS.map((name) => [name, parameters[name]])),
  );
  const login: Login = {
    user,
    password: address.password ?? parameters.password ?? grantedVariable("PGPASSWORD"),
    passfile: passwordFile(),
    database: address.database || parameters.dbname || grantedVariable("PGDATABASE") || user,
    // A pooler such as PgBouncer refuses all but a few settings here, so no other is added.
    settings: { application_name: "gda", DateStyle: "ISO", TimeZone: timezone, ...settings },
    channelBinding: choice("channel_binding", binding, ["disable", "prefer", "require"]),
  };
  const shared = {
    types: new TypeCatalog(),
    quick: new BoundedCache<boolean>(1000),
    readOnly: options.readOnly === true,
    pooled: flagParameter(parameters, "pgbouncer") ?? false,
  };
  const servers = serversOf(address);
  return networkConnector(
    { ...address, parameters },
    options,
    servers,
    async (endpoint, listener) => {
      return new PostgresSession(await openWire(endpoint, login, listener), shared);
    },
  );
}
