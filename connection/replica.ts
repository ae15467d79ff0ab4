import type { Address, Provider, SessionOptions } from "../providers/types.ts";
import type { Core } from "./core.ts";
import type { Lender } from "./lender.ts";
import { Runner } from "./runner.ts";

type Connector = Awaited<ReturnType<Provider["connector"]>>;

/** Opens read-only sessions on an address's standbys, or on any of its hosts if none is up. */
export function replicaConnector(
  provider: Provider,
  address: Address,
  options: SessionOptions,
): Connector {
  const parameters = {
    load_balance_hosts: "random",
    ...address.parameters,
    target_session_attrs: "prefer-standby",
  };
  let connect: Connector | undefined;
  return async (listener) => {
    connect ??= await provider.connector({ ...address, parameters }, {
      ...options,
      readOnly: true,
    });
    return await connect(listener);
  };
}

/** A connection's calls, on its pool of read-only sessions. */
export class ReplicaRunner extends Runner {
  readonly #pool: () => Lender;

  constructor(core: Core, pool: () => Lender) {
    super(core);
    this.#pool = pool;
  }

  protected get lender(): Lender {
    return this.#pool();
  }
}
