import type { Socket } from "node:net";
import { pipeline } from "node:stream";
import type { SecureContext } from "node:tls";
import { VNC_SOCKET } from "@baseimage-gui/protocol";
import { BufferedWire, type Wire } from "@baseimage-gui/rfb";
import type { Settings } from "@baseimage-gui/settings";
import { Quota } from "../access/limits.ts";
import { peerOf } from "../access/proxies.ts";
import { bind } from "../bind.ts";
import { warnSparingly } from "../logs/index.ts";
import { beginWatching, counters } from "../monitoring/activity.ts";
import type { Certificate } from "../tls/certificate.ts";
import { anonymousContext, encrypt } from "../tls/encrypt.ts";
import { prepareForViewer } from "./arrivals.ts";
import type { VncGate } from "./vnc-gate.ts";
import { connectPatiently } from "./vnc-socket.ts";

const CONNECTION_LIMIT = 384;
const CONNECTIONS_PER_CLIENT = 128;

/** A socket that the handshake reads from, until it is taken back. */
class SocketWire extends BufferedWire {
  readonly socket: Socket;

  constructor(socket: Socket) {
    super((bytes) => socket.write(bytes));
    this.socket = socket;
    socket.on("data", this.receive).on("error", this.end).on("close", this.end);
  }

  takeBack(): Socket {
    const rest = this.rest();
    this.socket.off("data", this.receive).pause();
    if (rest) this.socket.unshift(rest);
    else this.socket.destroy();
    return this.socket;
  }
}

async function serve(
  transport: Socket,
  gate: VncGate,
  context: SecureContext | undefined,
  isTunnel: boolean,
): Promise<void> {
  const address = peerOf(transport);
  let viewer = new SocketWire(context && isTunnel ? encrypt(transport, context) : transport);
  let server: SocketWire | undefined;
  const connectServer = async (): Promise<Wire> => {
    server = new SocketWire(await connectPatiently({ path: VNC_SOCKET }));
    return server;
  };
  const startTls = (kind: "x509" | "anonymous"): Wire => {
    viewer = new SocketWire(encrypt(viewer.takeBack(), (kind === "x509" && context) || anonymousContext()));
    return viewer;
  };

  const candidate = { address, transport, connectServer, startTls: context && !isTunnel ? startTls : undefined };
  if ((await gate.admits(viewer, candidate)) && server) {
    await prepareForViewer(null);
    const [near, far] = [viewer.takeBack(), server.takeBack()];
    pipeline(near, far, () => far.destroy());
    const endWatching = beginWatching({ kind: "vnc", address });
    pipeline(far, near, () => {
      near.destroy();
      endWatching();
    });
    near.on("data", ({ length }) => {
      counters.bytesFromViewers += length;
    });
    far.on("data", ({ length }) => {
      counters.bytesToViewers += length;
    });
  } else {
    server?.socket.destroy();
    viewer.socket.end(() => transport.destroy());
    // A peer that never finishes its TLS handshake never takes our last bytes either.
    setTimeout(() => transport.destroy(), 1000);
  }
}

/** The VNC port, where it has a password or encryption, or wakes the application. Otherwise the X server has it. */
export async function listenForViewers(
  port: number,
  settings: Settings,
  gate: VncGate,
  certificate?: Certificate,
): Promise<void> {
  const isTunnel = settings.SECURE_CONNECTION_VNC_METHOD === "SSL";
  const quota = new Quota(CONNECTION_LIMIT, CONNECTIONS_PER_CLIENT);
  await bind(port, settings.VNC_LOCALHOST_ONLY, async (socket) => {
    const release = quota.take(peerOf(socket));
    if (!release) {
      warnSparingly("viewers", `Too many VNC connections are open. One from ${peerOf(socket)} was refused.`);
      return void socket.destroy();
    }
    socket.once("close", release);
    const context = await certificate?.context();
    if (!socket.destroyed) await serve(socket, gate, context, isTunnel);
  });
  console.log(`Listening for ${certificate ? `${isTunnel ? "SSL" : "TLS"} ` : ""}VNC connections on port ${port}.`);
}
