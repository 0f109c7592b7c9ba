import { explain, quote } from "@baseimage-gui/errors";
import { idleDenials, serveConnection, startFileManager } from "@baseimage-gui/file-manager";
import type { FileOfferer } from "@baseimage-gui/links";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import { Quota } from "../access/limits.ts";
import { REFUSED, refuse } from "../access/refusal.ts";
import { whenOver } from "../access/request-end.ts";
import { warn } from "../logs/index.ts";

const DOWNLOADS_PER_CLIENT = 64;
const UPLOADS_UNDER_WAY = `${process.env.XDG_STATE_HOME || "/config/xdg/state"}/file-manager-uploads`;

/** Returns what xdg-open needs to offer a file. */
export async function addFileRoutes(app: FastifyInstance, settings: Settings): Promise<FileOfferer> {
  const paths = { allowed: settings.WEB_FILE_MANAGER_ALLOWED_PATHS, denied: settings.WEB_FILE_MANAGER_DENIED_PATHS };
  const manager = await startFileManager(paths, UPLOADS_UNDER_WAY);
  for (const path of idleDenials(paths.denied)) {
    const what = `${quote(path)} in WEB_FILE_MANAGER_DENIED_PATHS does not exist.`;
    const fix = "Check its spelling. It must be a path in the container, without wildcards.";
    warn(explain({ what, consequence: "It hides nothing until it does.", fix }));
  }
  process.once("SIGTERM", (signal) => {
    manager.register.sweep();
    // Having a listener has taken the place of ending.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  });

  app.get("/ws-filemanager", { websocket: true }, (socket, { visitor, hold }) =>
    serveConnection(manager, socket, {
      isAllowed: () => visitor.isStillAllowed?.() ?? true,
      onBacklog: (bytes) => hold("waiting", bytes),
    }),
  );
  const downloads = new Quota(Infinity, DOWNLOADS_PER_CLIENT);
  app.route<{ Params: { ticket: string } }>({
    method: ["GET", "HEAD"],
    url: "/download/:ticket",
    async handler({ method, params, headers, visitor }, reply) {
      const release = downloads.take(visitor.address);
      if (!release) {
        const what = `${DOWNLOADS_PER_CLIENT} of your downloads are running.`;
        return refuse(reply, 503, { what, consequence: REFUSED, fix: "Wait for them." });
      }
      whenOver(reply, release);
      const answer = await manager.download(params.ticket, headers);
      reply.code(answer.status).headers(answer.headers);
      if (method === "GET") return reply.send(answer.body);
      // Fastify's own answer to HEAD would read all of the stream.
      if (typeof answer.body === "object") answer.body.destroy();
      return reply.send();
    },
  });

  return async (path) => {
    const download = await manager.offer(path).catch((error: Error) => {
      throw new Error(`The file manager cannot offer it. ${error.message} See WEB_FILE_MANAGER_ALLOWED_PATHS.`);
    });
    return { type: "file", ...download };
  };
}
