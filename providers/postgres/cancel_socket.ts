import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { connect as secure } from "node:tls";
import { type Endpoint, nodeTls } from "../common/network.ts";

const SSL_REQUEST = Buffer.from("0000000804d2162f", "hex");
const LIMIT = 5000;

/**
 * A socket for a cancel request that stays open until the server closes it, as libpq's does. The
 * driver would close its half at once, which makes PgBouncer 1.18 crash.
 */
export async function cancelSocket({ host, port, tls }: Endpoint): Promise<Socket> {
  const plain = host[0] === "/" ? connect(host) : connect(port, host);
  const signal = AbortSignal.timeout(LIMIT);
  let socket = plain.on("error", () => {});
  try {
    await once(plain, "connect", { signal });
    if (tls) {
      plain.write(SSL_REQUEST);
      await once(plain, "data", { signal });
      socket = secure({ socket: plain, host, ...nodeTls(tls, host) }).on("error", () => {});
      await once(socket, "secureConnect", { signal });
    }
  } catch (error) {
    plain.destroy();
    throw error;
  }
  const end = (data?: Uint8Array) => data ? socket.write(data) : plain.destroy();
  return Object.assign(socket, { negotiated: true, end });
}
