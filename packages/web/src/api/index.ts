import swagger from "@fastify/swagger";
import type { FastifyError, FastifyInstance } from "fastify";
import { Quota } from "../access/limits.ts";
import { NOTHING_DONE } from "../access/refusal.ts";
import { beginWatching } from "../monitoring/activity.ts";
import type { VncGate } from "../relay/vnc-gate.ts";
import { clipboardRoutes } from "./clipboard-routes.ts";
import { inputRoutes } from "./input-routes.ts";
import { screenRoutes } from "./screen-routes.ts";
import { failure } from "./shared.ts";

const CALLS_AT_ONCE = 32;

/** The guard has let in only a session or the token. */
export async function apiRoutes(app: FastifyInstance, { gate }: { gate: VncGate }): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: "3.1.0",
      info: { title: "baseimage-gui automation API", version: "1" },
      // Relative to this document, so that it holds under a proxy's prefix.
      servers: [{ url: ".." }],
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
      security: [{ token: [] }],
    },
    stripBasePath: false,
  });

  const calls = new Quota(CALLS_AT_ONCE);
  app.addHook("onRequest", async ({ visitor }, reply) => {
    const release = calls.take(visitor.address);
    if (!release)
      throw failure(429, {
        what: `${CALLS_AT_ONCE} calls are under way.`,
        consequence: NOTHING_DONE,
        fix: "Wait for them.",
      });
    reply.header("cache-control", "no-store");
    reply.raw.once("close", release).once("close", beginWatching());
  });

  // The server's own handler keeps the reason of every 5xx to itself, but this one is meant for the caller.
  app.setErrorHandler((error: FastifyError, _, reply) => {
    if (error.statusCode !== 503) throw error;
    return reply.code(503).send({ message: error.message });
  });

  const prefix = "/api";
  app.get(`${prefix}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
  app.register(screenRoutes, { prefix });
  app.register(inputRoutes, { prefix, gate });
  app.register(clipboardRoutes, { prefix });
}
