import type { FastifyInstance } from "fastify";
import { attachCompanion } from "../page/companion.ts";
import { relay } from "./relay.ts";
import type { VncGate } from "./vnc-gate.ts";
import { VNC_SOCKET } from "./vnc-socket.ts";

/** Far less than one message may have, which a stranger could otherwise make us hold. */
const BYTES_BEFORE_ADMISSION = 64 * 1024;
const FAREWELL_MS = 1000;

export async function websockify(app: FastifyInstance, { gate }: { gate: VncGate }): Promise<void> {
  app.get("/websockify", { websocket: true }, (viewer, request) =>
    relay(viewer, VNC_SOCKET, async (wire, connectServer) => {
      const { socket: transport, visitor } = request;
      let received = 0;
      const count = (bytes: Buffer): void => {
        received += bytes.length;
        if (received > BYTES_BEFORE_ADMISSION) transport.destroy();
      };
      transport.on("data", count);
      const isKnown = visitor.user !== undefined;
      if (!(await gate.admits(wire, { address: visitor.address, isKnown, transport, connectServer }))) {
        setTimeout(() => viewer.terminate(), FAREWELL_MS);
        return false;
      }
      transport.off("data", count);
      attachCompanion(viewer, request);
      return true;
    }),
  );
}
