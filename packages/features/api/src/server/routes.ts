import type { ServerContext } from "@baseimage-gui/web";
import { beginWatching, holdFor, NOTHING_DONE, Quota, whenOver } from "@baseimage-gui/web";
import swagger from "@fastify/swagger";
import type { FastifyError, FastifyInstance } from "fastify";
import { clipboardRoutes } from "./clipboard-routes.ts";
import { inputRoutes } from "./input-routes.ts";
import { screenRoutes } from "./screen-routes.ts";
import { failure } from "./shared.ts";

const CALLS_AT_ONCE = 64;
const CALLS_PER_CLIENT = 32;

/** The guard has let in only a session or the token. */
export async function routes(app: FastifyInstance, { gate }: ServerContext): Promise<void> {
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

  const calls = new Quota(CALLS_AT_ONCE, CALLS_PER_CLIENT);
  app.addHook("onRequest", async ({ visitor }, reply) => {
    const release = calls.take(visitor.address);
    if (!release)
      throw failure(429, {
        what: `${CALLS_PER_CLIENT} of your calls are under way, or ${CALLS_AT_ONCE} in all.`,
        consequence: NOTHING_DONE,
        fix: "Wait for them.",
      });
    reply.header("cache-control", "no-store");
    whenOver(reply, release);
    whenOver(reply, beginWatching());
  });

  // The parser begins to read in the same turn, so it misses nothing.
  app.addHook("preParsing", ({ visitor, socket }, reply, payload, proceed) => {
    const { hold, close } = holdFor(visitor, () => socket.destroy());
    let received = 0;
    whenOver(reply, close);
    payload.on("data", ({ length }) => {
      received += length;
      hold("body", received);
    });
    proceed();
  });

  // The server's own handler keeps the reason of every 5xx to itself, but this one is meant for the caller.
  app.setErrorHandler((error: FastifyError, _, reply) => {
    if (error.statusCode !== 503 && error.statusCode !== 504) throw error;
    return reply.code(error.statusCode).send({ message: error.message });
  });

  const prefix = "/api";
  app.get(`${prefix}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
  app.register(screenRoutes, { prefix });
  app.register(inputRoutes, { prefix, gate });
  app.register(clipboardRoutes, { prefix });
}
