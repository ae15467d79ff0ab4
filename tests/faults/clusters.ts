/** The engines' own clusters, on loopback. */

import { isFile } from "../support/servers/binaries.ts";
import {
  binaries,
  freePort,
  type Server,
  startMysql,
  startPostgres,
} from "../support/servers/mod.ts";
import { run, type ServerProcess } from "../support/servers/process.ts";
import { ask, until } from "./support.ts";

export interface Node extends ServerProcess {
  readonly url: string;
}

/** A URL that lists every node. */
export function urlOf(nodes: readonly Node[], rest: string): string {
  const { protocol, username } = new URL(nodes[0].url);
  return `${protocol}//${username}@${nodes.map(({ port }) => `127.0.0.1:${port}`)}/${rest}`;
}

/** A streaming standby, made from a copy of the primary's files. */
export async function startStandby(primary: Server, binary: string): Promise<Server> {
  const standby = await startPostgres({
    binary,
    settings: { primary_conninfo: `host=127.0.0.1 port=${primary.port} user=postgres` },
  });
  const data = `${standby.folder}/data`;
  await Promise.all([primary.stop(), standby.stop()]);
  await Deno.remove(data, { recursive: true });
  await run(["cp", "-Rp", `${primary.folder}/data`, data]);
  await Deno.writeTextFile(`${data}/standby.signal`, "");
  await primary.start();
  await standby.start();
  return standby;
}

/** Three MariaDB nodes. */
export async function startGalera(stack: AsyncDisposableStack): Promise<Node[]> {
  const provider = Deno.env.get("GDA_GALERA_LIBRARY") ?? "/usr/lib/galera/libgalera_smm.so";
  const binary = binaries("mysql").find((path) => path.endsWith("mariadbd"));
  if (!binary || !isFile(provider)) {
    throw new Error(
      "Install Debian's mariadb-server, galera-4 and rsync, or set GDA_GALERA_LIBRARY",
    );
  }
  const ports = [freePort(), freePort(), freePort()];
  const settings = (at: number) => ({
    wsrep_on: "ON",
    wsrep_provider: provider,
    wsrep_cluster_address: `gcomm://${at === 0 ? "" : ports.map((port) => `127.0.0.1:${port}`)}`,
    wsrep_node_address: `127.0.0.1:${ports[at]}`,
    wsrep_sst_method: "rsync",
    wsrep_sst_receive_address: `127.0.0.1:${freePort()}`,
    wsrep_provider_options: `gmcast.listen_addr=tcp://127.0.0.1:${ports[at]};` +
      `ist.recv_addr=127.0.0.1:${freePort()};gcache.size=16M;pc.recovery=false`,
    binlog_format: "ROW",
    innodb_autoinc_lock_mode: 2,
    // A read waits for what other nodes have committed.
    wsrep_sync_wait: 1,
  });
  const nodes: Node[] = [];
  for (const at of [0, 1, 2]) {
    nodes.push(stack.use(await startMysql({ binary, settings: settings(at) })));
    for (const node of nodes) await until("each node is in step", () => isSynced(node));
  }
  return nodes;
}

/** Whether a Galera node takes part in its cluster. */
export async function isSynced({ url }: Node): Promise<boolean> {
  const state = "SELECT variable_value FROM information_schema.global_status " +
    "WHERE variable_name = 'wsrep_local_state_comment'";
  return await ask(url, state).catch(() => {}) === "Synced";
}
