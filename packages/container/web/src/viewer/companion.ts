import { errorMessage } from "@baseimage-gui/errors";
import type { FastifyRequest } from "fastify";
import type { WebSocket } from "ws";
import type { ScreenSize } from "./screen-size.ts";

const report = (error: unknown): void => console.error(`ERROR: ${errorMessage(error)}`);

/** Serves the text frames of a viewer who has passed RFB's security, if that viewer asked for it. */
export function attachCompanion(viewer: WebSocket, request: FastifyRequest, screenSize: ScreenSize): void {
  if ((request.query as Record<string, unknown>).companion !== "1") return;
  import("./conversation.ts").then(
    ({ converse }) => converse(viewer, request.visitor.link?.access === "view", screenSize, request.hold),
    report,
  );
}
