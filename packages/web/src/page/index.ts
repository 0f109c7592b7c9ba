import type { Settings } from "@baseimage-gui/settings";
import files from "@fastify/static";
import type { FastifyInstance } from "fastify";

export async function pageRoutes(app: FastifyInstance, { settings }: { settings: Settings }): Promise<void> {
  app.get("/webdata.json", async () => ({ applicationName: settings.APP_NAME }));
  await app.register(files, { root: "/opt/noVNC" });
}
