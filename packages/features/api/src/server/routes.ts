import { feature as fileManager, type Values } from "@baseimage-gui/file-manager/settings";
import type { ServerContext } from "@baseimage-gui/web";
import { beginWatching, holdFor, NOTHING_DONE, pages, Quota, whenOver } from "@baseimage-gui/web";
import swagger from "@fastify/swagger";
import type { FastifyError, FastifyInstance, FastifyReply } from "fastify";
import { actionRoutes } from "./action-routes.ts";
import { actionsFor } from "./actions/index.ts";
import { agentPause } from "./agent-pause.ts";
import { failure } from "./answers.ts";
import { clipboardRoutes } from "./clipboard-routes.ts";
import { Input } from "./input.ts";
import { mcpRoute } from "./mcp/route.ts";

const CALLS_AT_ONCE = 64;
const CALLS_PER_CLIENT = 32;

/** The guard has let in only a session or the token. */
export async function routes(app: FastifyInstance, { gate, settings }: ServerContext<Values>): Promise<void> {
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
  const countCall = (reply: FastifyReply): void => {
    const release = calls.take(reply.request.visitor.address);
    if (!release)
      throw failure(429, {
        what: `${CALLS_PER_CLIENT} of your calls are under way, or ${CALLS_AT_ONCE} in all.`,
        consequence: NOTHING_DONE,
        fix: "Wait for them.",
      });
    whenOver(reply, release);
  };
  app.addHook("onRequest", async (_, reply) => {
    countCall(reply);
    reply.header("cache-control", "no-store");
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

  const input = new Input(gate);
  const actions = actionsFor({ hasFiles: fileManager.isOn(settings) });
  agentPause.on("pause", () => input.letGo());
  pages.on("page", (pacer, { link }) => agentPause.admit(pacer, link?.access !== "view"));

  const prefix = "/api";
  app.get(`${prefix}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
  app.register(actionRoutes, { prefix, actions, input });
  app.register(clipboardRoutes, { prefix, input });
  app.register(mcpRoute, { actions, input, countCall, applicationName: settings.APP_NAME });
}
