import type { Server } from "node:http";
import type { Socket } from "node:net";
import { Quota } from "@baseimage-gui/http/limits";
import { peerOf, TrustedProxies } from "@baseimage-gui/http/proxies";
import type { Settings } from "@baseimage-gui/settings";
import { bind } from "./bind.ts";
import { warnSparingly } from "./logs/index.ts";
import type { Certificate } from "./tls/certificate.ts";

const CONNECTION_LIMIT = 1024;
const CONNECTIONS_PER_CLIENT = 256;
const TOO_MANY = "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";

/** The supervisor waits for the line that this prints. The first connection may have to wait for `loadServer`. */
export async function listen(
  loadServer: () => Promise<Server>,
  settings: Settings,
  certificate?: Certificate,
): Promise<void> {
  const port = settings.WEB_LISTENING_PORT;
  if (port === null) {
    console.log("Not listening for web connections.");
    setInterval(() => {}, 2 ** 30);
    return;
  }
  const quota = new Quota(CONNECTION_LIMIT, CONNECTIONS_PER_CLIENT);
  const proxies = new TrustedProxies(settings.WEB_TRUSTED_PROXIES);
  const https = certificate && (await import("./tls/https-port.ts"));

  await bind(port, settings.WEB_LOCALHOST_ONLY, async (socket) => {
    const peer = peerOf(socket);
    if (!quota.admit(socket, peer, proxies.has(peer))) {
      warnSparingly("connections", `Too many web connections are open. One from ${peer} was refused.`);
      socket.end(TOO_MANY, () => socket.destroy());
      return;
    }
    const http = await loadServer();
    if (socket.destroyed) return;
    const serve = (connection: Socket): void => void http.emit("connection", connection);
    if (https) https.sortByProtocol(socket, certificate, http.headersTimeout, serve);
    else serve(socket);
  });
  console.log(`Listening for ${https ? "HTTPs" : "HTTP"} connections on port ${port}.`);
}
