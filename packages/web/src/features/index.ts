import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";

/** What webdata.json tells the page about the optional features. */
export function featureFlags(settings: Settings): Record<string, boolean> {
  return {
    audioSupport: settings.WEB_AUDIO,
    fileManager: settings.WEB_FILE_MANAGER,
    notificationSupport: settings.WEB_NOTIFICATION,
    terminal: settings.WEB_TERMINAL,
    openLinks: settings.WEB_OPEN_LINKS,
  };
}

export async function featureRoutes(_app: FastifyInstance, _options: { settings: Settings }): Promise<void> {}
