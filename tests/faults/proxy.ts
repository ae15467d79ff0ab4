import type { Buffer } from "node:buffer";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** One connection through the proxy. */
export interface Link {
  /** Closes both sides. */
  cut(): void;
  /** Holds all bytes back, both ways, for a time or for good. */
  stall(ms?: number): void;
}

/**
 * A loopback proxy before a test's server, in plain text. `onMessage` sees each piece that a
 * client sends, once it has been passed on.
 */
export async function startProxy(target: string, onMessage: (data: Buffer, link: Link) => void) {
  const url = new URL(target);
  const port = Number(url.port);
  const links = new Set<Link>();
  const clients = new Set<Socket>();
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: "127.0.0.1", port, noDelay: true });
    let held: (() => void)[] | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const pass = (action: () => void) => held ? held.push(action) : action();
    const link: Link = {
      cut() {
        clearTimeout(timer);
        links.delete(link);
        client.destroy();
        // What the server has been sent still reaches it.
        server.end(() => server.destroy());
      },
      stall(ms) {
        if (held) return;
        held = [];
        if (ms === undefined) return;
        timer = setTimeout(() => {
          const actions = held!;
          held = undefined;
          actions.forEach(pass);
        }, ms);
      },
    };
    links.add(link);
    clients.add(client);
    client.on("data", (data: Buffer) => pass(() => (server.write(data), onMessage(data, link))));
    server.on("data", (data) => pass(() => client.write(data)));
    client.on("error", () => {}).on("close", () => (clients.delete(client), link.cut()));
    server.on("error", () => {}).on("close", () => pass(() => client.end()));
  });
  await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
  url.host = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  url.searchParams.set("sslmode", "disable");
  return {
    url: url.href,
    links,
    /** The sockets that clients hold open. */
    clients,
    [Symbol.asyncDispose]: () =>
      new Promise<void>((resolve) => {
        links.forEach((link) => link.cut());
        listener.close(() => resolve());
      }),
  };
}
