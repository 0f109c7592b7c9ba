import { explain, quote } from "@baseimage-gui/errors";
import { fileVariableOf, kinds, type SettingsTable } from "@baseimage-gui/settings";
import type { ServerContext } from "@baseimage-gui/web";
import { Quota, REFUSED, refuse, warn, whenOver } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import type { Values } from "../settings.ts";
import { accessFor, type FileAccess } from "./access.ts";
import { serveConnection } from "./connection.ts";
import { idleDenials } from "./denials.ts";
import type { FileManager } from "./file-manager.ts";
import { startFileManager } from "./start.ts";

const MESSAGE_LIMIT = 1024 * 1024;
const DOWNLOADS_PER_CLIENT = 64;
const UPLOADS_UNDER_WAY = `${process.env.XDG_STATE_HOME || "/config/xdg/state"}/file-manager-uploads`;

/** The files from which passwords and the token have been read. */
const secretFiles = (table: SettingsTable): string[] =>
  Object.keys(table).flatMap(
    (name) => (table[name]?.secret && kinds.tidy(process.env[fileVariableOf(name)] ?? "")) || [],
  );

type State = FileAccess & { manager: FileManager };

export async function start({ settings, table }: ServerContext<Values>): Promise<State> {
  // What is uploaded gets the modes of what the application makes.
  process.umask(settings.UMASK);
  const { WEB_FILE_MANAGER_ALLOWED_PATHS: allowed, WEB_FILE_MANAGER_DENIED_PATHS: denied } = settings;
  const manager = await startFileManager({ allowed, denied: [...denied, ...secretFiles(table)] }, UPLOADS_UNDER_WAY);
  for (const path of idleDenials(denied)) {
    const what = `${quote(path)} in WEB_FILE_MANAGER_DENIED_PATHS does not exist.`;
    const fix = "Check its spelling. It must be a path in the container, without wildcards.";
    warn(explain({ what, consequence: "It hides nothing until it does.", fix }));
  }
  process.once("SIGTERM", (signal) => {
    manager.register.sweep();
    // Having a listener has taken the place of ending.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  });
  return { ...accessFor(manager), manager };
}

export async function routes(app: FastifyInstance, _: unknown, { manager }: State): Promise<void> {
  app.get(
    "/ws-filemanager",
    { websocket: true, config: { messageLimit: MESSAGE_LIMIT } },
    (socket, { visitor, hold }) =>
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
        return refuse(reply, 429, { what, consequence: REFUSED, fix: "Wait for them." });
      }
      whenOver(reply, release);
      const answer = await manager.download(params.ticket, { method, headers });
      reply.code(answer.status).headers(answer.headers);
      if (method === "GET") return reply.send(answer.body);
      // Fastify's own answer to HEAD would read all of the stream.
      if (typeof answer.body === "object") answer.body.destroy();
      return reply.send();
    },
  });
}
