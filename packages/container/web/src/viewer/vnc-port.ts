import type { Socket } from "node:net";
import { errorMessage } from "@baseimage-gui/errors";
import { Quota } from "@baseimage-gui/http/limits";
import { peerOf } from "@baseimage-gui/http/proxies";
import type { Settings } from "@baseimage-gui/settings";
import { holdFor } from "../access/memory-budget.ts";
import { bind } from "../bind.ts";
import { warnSparingly } from "../logs/index.ts";
import { overSocket } from "../relay/transports.ts";
import type { Certificate } from "../tls/certificate.ts";
import type { Viewers } from "./viewers.ts";

const CONNECTION_LIMIT = 384;
const CONNECTIONS_PER_CLIENT = 128;

export async function listenForViewers(
  port: number,
  settings: Settings,
  loadViewers: () => Promise<Viewers>,
  certificate?: Certificate,
): Promise<void> {
  const isTunnel = settings.SECURE_CONNECTION_VNC_METHOD === "SSL";
  const quota = new Quota(CONNECTION_LIMIT, CONNECTIONS_PER_CLIENT);
  const serve = async (socket: Socket): Promise<void> => {
    const visitor = { address: peerOf(socket), host: "", secure: certificate !== undefined, proxied: false };
    const [viewers, context, tls] = await Promise.all([
      loadViewers(),
      certificate?.context(),
      certificate && import("../tls/encrypt.ts"),
    ]);
    if (socket.destroyed) return;
    const transport = overSocket(socket);
    const { hold, close } = holdFor(visitor, () => socket.destroy());
    socket.once("close", close);
    const startTls =
      context &&
      tls &&
      ((kind: string, unread?: Buffer): void =>
        transport.wrap((raw) => tls.encrypt(raw, kind === "x509" ? context : tls.anonymousContext()), unread));
    if (isTunnel) startTls?.("x509");
    await viewers.admit(transport, { kind: "vnc", visitor, hold, startTls: isTunnel ? undefined : startTls });
  };
  await bind(port, settings.VNC_LOCALHOST_ONLY, (socket) => {
    if (!quota.admit(socket, peerOf(socket))) {
      warnSparingly("viewers", `Too many VNC connections are open. One from ${peerOf(socket)} was refused.`);
      return void socket.destroy();
    }
    serve(socket).catch((error) => {
      warnSparingly("viewer", `The connection of a VNC viewer has failed, and was closed: ${errorMessage(error)}.`);
      socket.destroy();
    });
  });
  console.log(`Listening for ${certificate ? `${isTunnel ? "SSL" : "TLS"} ` : ""}VNC connections on port ${port}.`);
}
