import { readFile } from "node:fs/promises";
import { readStatus } from "@baseimage-gui/control";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import { HEALTH_PATH } from "../access/paths.ts";
import type { Viewers } from "../viewer/viewers.ts";
import { unwatchedSeconds } from "./activity.ts";
import { metricsText } from "./metrics.ts";

/** Such as "debian-13" or "alpine-3.22", as the images' tags have it. */
async function distribution(): Promise<string | null> {
  const release = await readFile("/etc/os-release", "utf8").catch(() => "");
  const field = (name: string): string | undefined => new RegExp(`^${name}=["']?([^"'\\n]+)`, "m").exec(release)?.[1];
  const version = field("VERSION_ID")?.split(".").slice(0, 2).join(".");
  return [field("ID"), version].filter(Boolean).join("-") || null;
}

export async function monitoringRoutes(
  app: FastifyInstance,
  { settings, viewers }: { settings: Settings; viewers: Viewers },
): Promise<void> {
  app.get(HEALTH_PATH, (_, reply) => (readStatus()?.isUp ? reply.send("ok\n") : reply.code(503).send("unavailable\n")));

  app.get("/metadata", async () => ({
    applicationName: settings.APP_NAME,
    applicationVersion: settings.APP_VERSION || null,
    imageVersion: settings.DOCKER_IMAGE_VERSION || null,
    baseImageVersion: process.env.BASEIMAGE_VERSION || null,
    distribution: await distribution(),
    architecture: process.arch === "x64" ? "amd64" : process.arch,
    uptimeSeconds: Math.floor((Date.now() - Date.parse(readStatus()?.since ?? "")) / 1000),
    ...(settings.WEB_GATEWAY_KEY_HASH && { unwatchedSeconds: unwatchedSeconds() }),
  }));

  app.get("/metrics", async (_, reply) =>
    reply.type("text/plain; version=0.0.4; charset=utf-8").send(metricsText(await viewers.list())),
  );
}
