import { once } from "node:events";
import { createServer } from "node:net";
import { errorCode } from "@baseimage-gui/errors";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";

const NO_IPV6 = ["EAFNOSUPPORT", "EADDRNOTAVAIL", "EPROTONOSUPPORT"];

/** Listens on IPv4, and on IPv6 where the container has it. The supervisor waits for the line that this prints. */
export async function listen(app: FastifyInstance, settings: Settings): Promise<void> {
  const port = settings.WEB_LISTENING_PORT;
  await app.ready();
  if (port === null) {
    console.log("Not listening for web connections.");
    setInterval(() => {}, 2 ** 30);
    return;
  }
  for (const host of settings.WEB_LOCALHOST_ONLY ? ["127.0.0.1", "::1"] : ["0.0.0.0", "::"]) {
    const listener = createServer({ noDelay: true }, (socket) => app.server.emit("connection", socket));
    await once(listener.listen({ port, host, ipv6Only: true }), "listening").catch((error) => {
      if (!host.includes(":") || !NO_IPV6.includes(errorCode(error) ?? "")) throw error;
    });
  }
  console.log(`Listening for HTTP connections on port ${port}.`);
}
