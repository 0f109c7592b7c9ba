import type { Socket } from "node:net";
import { Pacer } from "@baseimage-gui/pacing";
import type { Access } from "@baseimage-gui/protocol";
import { BufferedWire, type Wire } from "@baseimage-gui/rfb";
import { ViewOnlyFilter } from "@baseimage-gui/rfb/view-only";
import type { WebSocket } from "ws";
import type { Hold } from "../access/visitor.ts";
import { counters } from "../monitoring/activity.ts";
import { connectPatiently } from "./vnc-socket.ts";

const BUFFER_BYTES = 1024 * 1024;
/** Only a viewer that confirms what it has not read gets this far. */
const UNSENT_MESSAGES_LIMIT = 4 * 1024 * 1024;

/** Conducts the opening of the session, and resolves with what the viewer may do, if it is let in. */
export type Handshake = (viewer: Wire, connectServer: () => Promise<Wire>) => Promise<Access | undefined>;

export interface Options {
  hold?: Hold;
  /** With this, the pictures are paced, and it is called once the viewer is in. */
  onPacer?(pacer: Pacer): void;
}

const PROTOCOL_ERROR = 1002;

/**
 * Passes bytes between a viewer and the VNC server, never reading faster than the other side takes them.
 * The screen goes through one buffer, which is not read into again until the kernel has taken its content.
 */
export async function relay(
  viewer: WebSocket,
  serverPath: string,
  handshake: Handshake,
  { hold, onPacer }: Options = {},
): Promise<void> {
  let pacer: Pacer | undefined;
  let filter: ViewOnlyFilter | undefined;
  let server: Socket | undefined;
  let isAdmitted = false;
  let unsentMessageBytes = 0;
  const viewerWire = new BufferedWire((bytes) => viewer.send(bytes));
  const serverWire = new BufferedWire((bytes) => server?.write(bytes));

  const fromServer = (bytes: Buffer): boolean => {
    counters.bytesToViewers += bytes.length;
    if (!isAdmitted) {
      serverWire.receive(bytes);
      return true;
    }
    let isTaken = true;
    viewer.send(bytes, () => isTaken || server?.resume());
    isTaken = viewer.bufferedAmount === 0;
    if (pacer) orDrop(() => pacer?.noteFromServer(bytes));
    return isTaken;
  };
  const orDrop = (action: () => void): void => {
    try {
      action();
    } catch {
      viewer.close(PROTOCOL_ERROR, "Not a message of VNC's.");
      server?.destroy();
    }
  };
  const toServer = (bytes: Buffer): void =>
    orDrop(() => {
      if (!server?.writable || server.write(filter ? filter.pass(bytes) : bytes)) return;
      viewer.pause();
      hold?.("unsent", server.writableLength);
    });
  const toViewer = (bytes: Buffer): void => {
    counters.bytesToViewers += bytes.length;
    unsentMessageBytes += bytes.length;
    if (unsentMessageBytes > UNSENT_MESSAGES_LIMIT) viewer.terminate();
    viewer.send(bytes, () => {
      unsentMessageBytes -= bytes.length;
    });
  };
  const fromViewer = (bytes: Buffer): void => {
    counters.bytesFromViewers += bytes.length;
    orDrop(() => {
      if (!isAdmitted) viewerWire.receive(bytes);
      else if (pacer) pacer.fromViewer(bytes);
      else toServer(bytes);
    });
  };
  const connectServer = async (): Promise<Wire> => {
    const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
    server = await connectPatiently({
      path: serverPath,
      onread: { buffer, callback: (length) => fromServer(buffer.subarray(0, length)) },
    });
    server.on("drain", () => {
      hold?.("unsent", 0);
      viewer.resume();
    });
    server.on("error", () => viewer.close(1011, "The VNC server is not available."));
    server.on("close", () => {
      serverWire.end();
      viewer.resume();
      // During the handshake, the viewer may still have to be told why.
      if (isAdmitted) viewer.close(1000);
    });
    return serverWire;
  };

  // Text frames are the page's own, and no part of VNC.
  viewer.on("message", (bytes: Buffer, isBinary) => isBinary && fromViewer(bytes));
  viewer.on("close", () => {
    viewerWire.end();
    server?.destroy();
    pacer?.emit("close");
  });

  const access = await handshake(viewerWire, connectServer);
  const early = access && serverWire.rest() && viewerWire.rest();
  if (early) {
    isAdmitted = true;
    if (access === "view") filter = new ViewOnlyFilter();
    if (onPacer && viewer.readyState === viewer.OPEN) {
      pacer = new Pacer(toServer, toViewer);
      onPacer(pacer);
    }
    fromViewer(early);
  } else {
    server?.destroy();
    viewer.close(1000);
  }
}
