import { errorMessage } from "@baseimage-gui/errors";
import type { FastifyRequest } from "fastify";
import type { WebSocket } from "ws";

/** The application starts right after the web server, and needs the processor more. */
const WATCH_DELAY_MS = 1500;

const report = (error: unknown): void => console.error(`ERROR: ${errorMessage(error)}`);

/** Windows are looked after for VNC clients too, and while no one is looking. */
export function watchDesktopSoon(): void {
  setTimeout(() => import("./desktop.ts").then(({ desktop }) => desktop.start(), report), WATCH_DELAY_MS).unref();
}

/** Serves the text frames of a viewer who has passed RFB's security, if that viewer asked for it. */
export function attachCompanion(viewer: WebSocket, request: FastifyRequest): void {
  if ((request.query as Record<string, unknown>).companion !== "1") return;
  import("./conversation.ts").then(({ converse }) => converse(viewer, request.visitor.link?.access === "view"), report);
}
