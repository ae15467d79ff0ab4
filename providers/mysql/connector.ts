import { invalidAddress } from "../../utils/addresses.ts";
import { NETWORK_PARAMETERS, networkConnector } from "../common/network.ts";
import { checkParameters, choice, flagParameter } from "../common/parameters.ts";
import type { Address, Session, SessionListener, SessionOptions } from "../types.ts";
import { type Login, openLink } from "./link.ts";
import { MysqlSession } from "./session.ts";

const PARAMETERS = [
  ...NETWORK_PARAMETERS,
  ...["socket", "user", "password", "compress", "interactive", "allow_public_key_retrieval"],
  ...["ssl-mode", "ssl-ca"],
];

/** MySQL's own names for the values of `sslmode`. */
const MODES: Readonly<Record<string, string>> = {
  DISABLED: "disable",
  PREFERRED: "prefer",
  REQUIRED: "require",
  VERIFY_CA: "verify-ca",
  VERIFY_IDENTITY: "verify-full",
};

/** Checks the address, and gives the function that opens each session. */
export function mysqlConnector(
  address: Address,
  options: SessionOptions,
): Promise<(listener: SessionListener) => Promise<Session>> {
  checkParameters(address.parameters, PARAMETERS);
  const { "ssl-mode": mode, "ssl-ca": ca, socket, ...rest } = address.parameters;
  const parameters: Record<string, string> = rest;
  if (mode) {
    parameters.sslmode ??= MODES[choice("ssl-mode", mode.toUpperCase(), Object.keys(MODES))];
  }
  if (ca) parameters.sslrootcert ??= ca;
  if (socket !== undefined && socket[0] !== "/") {
    throw invalidAddress("socket must be an absolute path");
  }
  const hosts = socket ? [{ host: socket }] : address.hosts;
  const servers = (hosts.length > 0 ? hosts : [{ host: "" }])
    .map(({ host, port }: Address["hosts"][0]) => ({
      host: host || "localhost",
      port: port ?? 3306,
    }));
  const login: Login = {
    user: address.user ?? parameters.user,
    password: address.password ?? parameters.password,
    database: address.database || undefined,
    compress: flagParameter(parameters, "compress") ?? false,
    interactive: flagParameter(parameters, "interactive") ?? false,
    fetchKey: flagParameter(parameters, "allow_public_key_retrieval"),
  };
  return networkConnector(
    { ...address, parameters },
    options,
    servers,
    async (endpoint, listener) => {
      const another = (changes: Partial<Login>) => openLink(endpoint, { ...login, ...changes });
      const link = await openLink(endpoint, login);
      return new MysqlSession(link, another, options.readOnly === true, listener);
    },
  );
}
