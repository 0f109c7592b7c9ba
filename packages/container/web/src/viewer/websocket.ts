import type { FastifyInstance } from "fastify";
import { type VncLogin, wantsNewSession } from "../login/vnc-login.ts";
import { overWebSocket } from "../relay/transports.ts";
import type { BoundChannel } from "./channel.ts";
import type { Viewers } from "./viewers.ts";

/** Other clients than our page send a clipboard in one piece. */
const MESSAGE_LIMIT = 10 * 1024 * 1024;
/** Far less than one message may have, which a stranger could otherwise make us hold. */
const BYTES_BEFORE_ADMISSION = 64 * 1024;

interface Options {
  viewers: Viewers;
  channels: BoundChannel[];
  vncLogin: VncLogin | undefined;
}

export async function websockify(app: FastifyInstance, { viewers, channels, vncLogin }: Options): Promise<void> {
  app.get("/websockify", { websocket: true, config: { messageLimit: MESSAGE_LIMIT } }, (webSocket, request) => {
    const { socket, visitor, hold } = request;
    const { rfb, paced } = request.query as Record<string, unknown>;
    let received = 0;
    const count = ({ length }: Buffer): void => {
      received += length;
      if (received > BYTES_BEFORE_ADMISSION) socket.destroy();
    };
    socket.on("data", count);
    const onAdmission = (): BoundChannel[] | undefined => {
      socket.off("data", count);
      if (paced !== "1") return undefined;
      return vncLogin && wantsNewSession(request) ? [vncLogin.offerSession(request, webSocket), ...channels] : channels;
    };
    return viewers.admit(overWebSocket(webSocket), {
      kind: "web",
      visitor,
      hold,
      isAnnounced: rfb === "3.8",
      onAdmission,
    });
  });
}
