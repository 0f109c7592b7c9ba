// One connection to the VNC port.
import type { Socket } from "node:net";
import { pipeline } from "node:stream";
import type { SecureContext } from "node:tls";
import { peerOf } from "@baseimage-gui/http/proxies";
import { type Access, VNC_SOCKET } from "@baseimage-gui/protocol";
import { BufferedWire, type Wire } from "@baseimage-gui/rfb";
import { ViewOnlyFilter } from "@baseimage-gui/rfb/view-only";
import { beginWatching, counters } from "../monitoring/activity.ts";
import { connectPatiently } from "../relay/vnc-socket.ts";
import { anonymousContext, encrypt } from "../tls/encrypt.ts";
import { prepareForViewer } from "./arrivals.ts";
import type { VncGate } from "./vnc-gate.ts";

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

async function* withoutInput(messages: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const filter = new ViewOnlyFilter();
  for await (const bytes of messages) yield filter.pass(bytes);
}

function passOn(viewer: Socket, server: Socket, address: string, access: Access): void {
  const closeBoth = (): void => {
    viewer.destroy();
    server.destroy();
  };
  // Either may have hung up while the other was waited for, and `pipeline` throws at a closed stream.
  if (viewer.destroyed || server.destroyed) return void closeBoth();
  if (access === "view") pipeline(viewer, withoutInput, server, closeBoth);
  else pipeline(viewer, server, closeBoth);
  const endWatching = beginWatching({ kind: "vnc", address });
  pipeline(server, viewer, () => {
    closeBoth();
    endWatching();
  });
  viewer.on("data", ({ length }) => {
    counters.bytesFromViewers += length;
  });
  server.on("data", ({ length }) => {
    counters.bytesToViewers += length;
  });
}

export async function serveClient(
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
  const access = await gate.admit(viewer, candidate);
  if (access === "control") await prepareForViewer(null);
  if (access && server) return passOn(viewer.takeBack(), server.takeBack(), address, access);
  server?.socket.destroy();
  viewer.socket.end(() => transport.destroy());
  // A peer that never finishes its TLS handshake never takes our last bytes either.
  setTimeout(() => transport.destroy(), 1000);
}
