import { randomBytes } from "node:crypto";
import type { Settings } from "@baseimage-gui/settings";
import websocket from "@fastify/websocket";
import fastify, { type FastifyInstance } from "fastify";
import "./access/visitor.ts";
import { featureRoutes } from "./features/index.ts";
import { pageRoutes } from "./page/index.ts";
import { websockify } from "./relay/route.ts";
import { canonicalSocketUrl } from "./socket-paths.ts";

const BODY_LIMIT = 1024 * 1024;
const MESSAGE_LIMIT = 10 * 1024 * 1024;

export async function createServer(settings: Settings): Promise<FastifyInstance> {
  const app = fastify({
    bodyLimit: BODY_LIMIT,
    rewriteUrl: ({ url = "/", headers }) => (headers.upgrade ? canonicalSocketUrl(url) : url),
  });
  app.decorate("pageToken", randomBytes(24).toString("base64url"));
  app.addHook("onRequest", async (request) => {
    request.visitor = { address: request.ip, host: request.host, secure: false, proxied: false };
  });
  await app.register(websocket, {
    options: { maxPayload: MESSAGE_LIMIT, handleProtocols: (offered) => (offered.has("binary") ? "binary" : false) },
  });
  app.register(websockify);
  app.register(pageRoutes, { settings });
  app.register(featureRoutes, { settings });
  return app;
}
