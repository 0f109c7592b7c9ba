import type { Socket } from "node:net";
import { errorMessage } from "@baseimage-gui/errors";
import { Quota } from "@baseimage-gui/http/limits";
import { peerOf } from "@baseimage-gui/http/proxies";
import type { Settings } from "@baseimage-gui/settings";
import { bind } from "../bind.ts";
import { warnSparingly } from "../logs/index.ts";
import type { Certificate } from "../tls/certificate.ts";
import type { VncGate } from "./vnc-gate.ts";

const CONNECTION_LIMIT = 384;
const CONNECTIONS_PER_CLIENT = 128;

/** The VNC port, where it has a password or encryption, or wakes the application. Otherwise the X server has it. */
export async function listenForViewers(
  port: number,
  settings: Settings,
  gate: VncGate,
  certificate?: Certificate,
): Promise<void> {
  const isTunnel = settings.SECURE_CONNECTION_VNC_METHOD === "SSL";
  const quota = new Quota(CONNECTION_LIMIT, CONNECTIONS_PER_CLIENT);
  const serve = async (socket: Socket): Promise<void> => {
    // Loaded late, since the application waits for this server's start.
    const [{ serveClient }, context] = await Promise.all([import("./vnc-client.ts"), certificate?.context()]);
    if (!socket.destroyed) await serveClient(socket, gate, context, isTunnel);
  };
  await bind(port, settings.VNC_LOCALHOST_ONLY, (socket) => {
    const release = quota.take(peerOf(socket));
    if (!release) {
      warnSparingly("viewers", `Too many VNC connections are open. One from ${peerOf(socket)} was refused.`);
      return void socket.destroy();
    }
    socket.once("close", release);
    serve(socket).catch((error) => {
      warnSparingly("viewer", `The connection of a VNC viewer has failed, and was closed: ${errorMessage(error)}.`);
      socket.destroy();
    });
  });
  console.log(`Listening for ${certificate ? `${isTunnel ? "SSL" : "TLS"} ` : ""}VNC connections on port ${port}.`);
}
