import { applicationEnvironment } from "@baseimage-gui/programs";
import type { ServerContext } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import type { Values } from "../settings.ts";
import { serveTerminal } from "./connection.ts";

const MESSAGE_LIMIT = 4 * 1024 * 1024;

export async function routes(app: FastifyInstance, { settings, table }: ServerContext<Values>): Promise<void> {
  // What is made in the terminal gets the modes of what the application makes.
  process.umask(settings.UMASK);
  const withoutSecrets = Object.entries(applicationEnvironment()).filter(([name]) => !table[name]?.secret);
  const shell = { path: settings.WEB_TERMINAL_SHELL_PATH, environment: Object.fromEntries(withoutSecrets) };
  app.get("/ws-terminal", { websocket: true, config: { messageLimit: MESSAGE_LIMIT } }, (socket) =>
    serveTerminal(socket, shell),
  );
}
