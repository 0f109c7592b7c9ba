import { applicationEnvironment } from "@baseimage-gui/programs";
import { guiSettings, type Settings, type SettingsTable } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import type { WebSocket } from "ws";

/** What webdata.json tells the page about the optional features, beyond the flags that it always has. */
export function featureFlags(settings: Settings): Record<string, boolean> {
  return { openLinks: settings.WEB_OPEN_LINKS };
}

/** The container's environment, without the secrets that the web server has been given. */
function shellEnvironment(): Record<string, string> {
  const table: SettingsTable = guiSettings;
  return Object.fromEntries(Object.entries(applicationEnvironment()).filter(([name]) => !table[name]?.secret));
}

/** Each feature's code is loaded only if it is on. One that is off has no route. */
export async function featureRoutes(app: FastifyInstance, { settings }: { settings: Settings }): Promise<void> {
  const route = (path: string, serve: (socket: WebSocket) => void): unknown =>
    app.get(path, { websocket: true }, (socket) => serve(socket));

  // What is uploaded, or made in the terminal, gets the modes of what the application makes.
  if (settings.WEB_FILE_MANAGER || settings.WEB_TERMINAL) process.umask(settings.UMASK);

  if (settings.WEB_AUDIO) {
    const { serveSound } = await import("@baseimage-gui/sound");
    app.get<{ Querystring: { codec?: string } }>("/websockify-audio", { websocket: true }, (socket, { query }) =>
      serveSound(socket, query.codec === "opus"),
    );
  }
  if (settings.WEB_TERMINAL) {
    const { serveTerminal } = await import("@baseimage-gui/terminal");
    const shell = { path: settings.WEB_TERMINAL_SHELL_PATH, environment: shellEnvironment() };
    route("/ws-terminal", (socket) => serveTerminal(socket, shell));
  }
  if (settings.WEB_NOTIFICATION) {
    route("/ws-notification", await (await import("@baseimage-gui/notifications")).startNotifications());
  }
  const offerFile = settings.WEB_FILE_MANAGER
    ? await (await import("./file-routes.ts")).addFileRoutes(app, settings)
    : undefined;
  if (settings.WEB_OPEN_LINKS) route("/ws-links", (await import("@baseimage-gui/links")).startLinks(offerFile));
}
