import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A loopback proxy before a test server, which can cut or stall its connections. */
export interface Proxy extends AsyncDisposable {
  /** The server's URL through the proxy, in plain text so that statements can be seen. */
  readonly url: string;
  /** How many connections it has accepted. */
  readonly accepted: number;
  /** Closes every connection. */
  cut(): void;
  /** Passes on the next message that holds this text, and cuts before the answer. */
  cutAfter(text: string): void;
  /** Drops all bytes of the present connections from now on, and leaves them open. */
  stall(): void;
}

export async function startProxy(target: string): Promise<Proxy> {
  const url = new URL(target);
  const [host, port] = [url.hostname, Number(url.port)];
  const pairs = new Set<{ client: Socket; server: Socket; stalled: boolean }>();
  let accepted = 0;
  let fatal: string | undefined;
  const listener = createServer({ noDelay: true }, (client) => {
    accepted++;
    const server = connect({ host, port, noDelay: true });
    const pair = { client, server, stalled: false };
    let isDoomed = false;
    const end = () => (pairs.delete(pair), client.destroy(), server.destroy());
    pairs.add(pair);
    client.on("data", (data) => {
      if (fatal && data.includes(fatal)) [isDoomed, fatal] = [true, undefined];
      if (!pair.stalled) server.write(data);
    });
    server.on("data", (data) => isDoomed ? end() : pair.stalled || client.write(data));
    for (const socket of [client, server]) socket.on("error", end).on("close", end);
  });
  await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
  url.host = `127.0.0.1:${(listener.address() as AddressInfo).port}`;
  url.searchParams.set("sslmode", "disable");
  const cut = () => pairs.forEach(({ client, server }) => (client.destroy(), server.destroy()));
  return {
    url: url.href,
    get accepted() {
      return accepted;
    },
    cut,
    cutAfter: (text) => void (fatal = text),
    stall: () => pairs.forEach((pair) => pair.stalled = true),
    [Symbol.asyncDispose]: () => new Promise((resolve) => (cut(), listener.close(() => resolve()))),
  };
}
