import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { errorCode } from "@baseimage-gui/errors";

const NO_IPV6 = ["EAFNOSUPPORT", "EADDRNOTAVAIL", "EPROTONOSUPPORT"];
const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 20_000 };

/** Listens on IPv4, and on IPv6 where the container has it. */
export async function bind(port: number, localhostOnly: boolean, accept: (socket: Socket) => void): Promise<void> {
  for (const host of localhostOnly ? ["127.0.0.1", "::1"] : ["0.0.0.0", "::"]) {
    const listener = createServer(SOCKET_OPTIONS, (socket) => accept(socket.on("error", () => {})));
    await once(listener.listen({ port, host, ipv6Only: true }), "listening").catch((error) => {
      if (!host.includes(":") || !NO_IPV6.includes(errorCode(error) ?? "")) throw error;
    });
  }
}
