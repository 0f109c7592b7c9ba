import { VNC_SOCKET } from "@baseimage-gui/protocol";
import { ViewOnlyFilter } from "@baseimage-gui/rfb/view-only";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import { beginWatching } from "../monitoring/activity.ts";
import { attachCompanion } from "../page/companion.ts";
import { ScreenSize } from "../page/screen-size.ts";
import { notePage, prepareForViewer } from "./arrivals.ts";
import { pages } from "./pages.ts";
import { type Handshake, relay } from "./relay.ts";
import type { VncGate } from "./vnc-gate.ts";

/** Other clients than our page send a clipboard in one piece. */
const MESSAGE_LIMIT = 10 * 1024 * 1024;

/** Far less than one message may have, which a stranger could otherwise make us hold. */
const BYTES_BEFORE_ADMISSION = 64 * 1024;
const FAREWELL_MS = 1000;
/** Features act past the X server's own check, so they meet the password for watching as a view-only guest. */
const WATCHER = { id: "", access: "view" } as const;

export async function websockify(
  app: FastifyInstance,
  { gate, settings, directPort }: { gate: VncGate; settings: Settings; directPort: number | null },
): Promise<void> {
  const screenSize = new ScreenSize(() =>
    import("./controller.ts")
      .then(({ resizeScreen }) => resizeScreen(gate, settings.DISPLAY_WIDTH, settings.DISPLAY_HEIGHT))
      // An X server that is away comes back with that size anyway.
      .catch(() => {}),
  );
  app.get("/websockify", { websocket: true, config: { messageLimit: MESSAGE_LIMIT } }, (viewer, request) => {
    const { socket: transport, visitor } = request;
    const { address, user, link } = visitor;
    const { rfb, paced } = request.query as Record<string, unknown>;
    const isAnnounced = rfb === "3.8";
    let isWatcher = false;
    const onAnswer = (challenge: Buffer, answer: Buffer): void => {
      isWatcher = gate.isWatchers(challenge, answer);
    };
    const handshake: Handshake = async (wire, connectServer) => {
      let received = 0;
      const count = (bytes: Buffer): void => {
        received += bytes.length;
        if (received > BYTES_BEFORE_ADMISSION) transport.destroy();
      };
      transport.on("data", count);
      const isKnown = user !== undefined || link !== undefined;
      if (!(await gate.admits(wire, { address, isKnown, isAnnounced, transport, connectServer, onAnswer }))) {
        setTimeout(() => viewer.terminate(), FAREWELL_MS);
        return false;
      }
      transport.off("data", count);
      if (link?.access !== "view") {
        await prepareForViewer(directPort);
        if (viewer.readyState === viewer.OPEN) notePage(viewer);
      }
      attachCompanion(viewer, request, screenSize);
      if (viewer.readyState === viewer.OPEN) viewer.once("close", beginWatching({ kind: "web", address, user, link }));
      return true;
    };
    const filter = link?.access === "view" ? new ViewOnlyFilter() : undefined;
    return relay(viewer, VNC_SOCKET, handshake, {
      filter,
      hold: request.hold,
      onPacer:
        paced === "1"
          ? (pacer) => pages.emit("page", pacer, isWatcher ? { ...visitor, link: WATCHER } : visitor)
          : undefined,
    });
  });
}
