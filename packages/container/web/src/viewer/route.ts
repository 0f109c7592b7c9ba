import type { Pacer } from "@baseimage-gui/pacing";
import { type SessionOffer, VNC_SOCKET } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import { onVisitEnd } from "../access/request-end.ts";
import { closeEndedSocket } from "../access/sockets.ts";
import { WATCHERS_LINK } from "../access/visitor.ts";
import { type VncLogin, wantsNewSession } from "../login/vnc-login.ts";
import { beginWatching } from "../monitoring/activity.ts";
import { type Handshake, relay } from "../relay/relay.ts";
import { notePage, prepareForViewer } from "./arrivals.ts";
import { attachCompanion } from "./companion.ts";
import { pages } from "./pages.ts";
import { ScreenSize } from "./screen-size.ts";
import type { VncGate } from "./vnc-gate.ts";

/** Other clients than our page send a clipboard in one piece. */
const MESSAGE_LIMIT = 10 * 1024 * 1024;

/** Far less than one message may have, which a stranger could otherwise make us hold. */
const BYTES_BEFORE_ADMISSION = 64 * 1024;
const FAREWELL_MS = 1000;

interface Options {
  gate: VncGate;
  settings: Settings;
  directPort: number | null;
  vncLogin: VncLogin | undefined;
}

export async function websockify(
  app: FastifyInstance,
  { gate, settings, directPort, vncLogin }: Options,
): Promise<void> {
  const screenSize = new ScreenSize(() =>
    import("../relay/controller.ts")
      .then(({ resizeScreen }) => resizeScreen(gate, settings.DISPLAY_WIDTH, settings.DISPLAY_HEIGHT))
      // An X server that is away comes back with that size anyway.
      .catch(() => {}),
  );
  app.get("/websockify", { websocket: true, config: { messageLimit: MESSAGE_LIMIT } }, (viewer, request) => {
    const { socket: transport, visitor } = request;
    const { address, user } = visitor;
    const { rfb, paced } = request.query as Record<string, unknown>;
    const isAnnounced = rfb === "3.8";
    const isKnown = visitor.via !== undefined;
    const handshake: Handshake = async (wire, connectServer) => {
      let received = 0;
      const count = (bytes: Buffer): void => {
        received += bytes.length;
        if (received > BYTES_BEFORE_ADMISSION) transport.destroy();
      };
      transport.on("data", count);
      const granted = await gate.admit(wire, { address, isKnown, isAnnounced, transport, connectServer });
      if (!granted) return void setTimeout(() => viewer.terminate(), FAREWELL_MS);
      transport.off("data", count);
      if (granted === "view") visitor.link = WATCHERS_LINK;
      const { link } = visitor;
      if (link?.access !== "view") {
        await prepareForViewer(directPort);
        if (viewer.readyState === viewer.OPEN) notePage(viewer);
      }
      attachCompanion(viewer, request, screenSize);
      if (viewer.readyState === viewer.OPEN) viewer.once("close", beginWatching({ kind: "web", address, user, link }));
      return link?.access ?? granted;
    };
    const onPacer = (pacer: Pacer): void => {
      if (vncLogin && wantsNewSession(request)) {
        const access = visitor.link?.access ?? "control";
        const { token, ended } = vncLogin.openSession(access);
        visitor.ended = ended;
        onVisitEnd(request, viewer, () => closeEndedSocket(viewer));
        pacer.sendMessage<SessionOffer>({ type: "sessionOffer", token, access });
      }
      pages.emit("page", pacer, visitor);
    };
    return relay(viewer, VNC_SOCKET, handshake, { hold: request.hold, onPacer: paced === "1" ? onPacer : undefined });
  });
}
