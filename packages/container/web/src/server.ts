import type { IncomingMessage, Server } from "node:http";
import { setFlagsFromString } from "node:v8";
import { quote } from "@baseimage-gui/errors";
import { hasLogin, type Settings } from "@baseimage-gui/settings";
import websocket from "@fastify/websocket";
import fastify, { type FastifyError, type FastifyInstance } from "fastify";
import { guard } from "./access/guard.ts";
import { withoutBasePath } from "./access/paths.ts";
import type { ServerContext, ServerFeature } from "./features.ts";
import { startVncLogin } from "./login/vnc-login.ts";
import { logRequest, warnSparingly } from "./logs/index.ts";
import { monitoringRoutes } from "./monitoring/routes.ts";
import { canonicalSocketUrl } from "./socket-paths.ts";
import { pageRoutes } from "./static/routes.ts";
import { websockify } from "./viewer/route.ts";

const BODY_LIMIT = 1024 * 1024;
const HEADERS_MS = 20_000;
const REQUEST_MS = 120_000;

/** Other upgrades, such as curl's offer of HTTP/2, are answered as ordinary requests. */
const isWebSocket = ({ headers }: IncomingMessage): boolean => headers.upgrade?.toLowerCase() === "websocket";

function keepLogs(app: FastifyInstance, settings: Settings): void {
  app.addHook("onResponse", (request, reply, done) => {
    logRequest(request, reply.statusCode, Number(reply.getHeader("content-length") ?? 0));
    done();
  });
  app.setErrorHandler((error: FastifyError, { method, routeOptions }, reply) => {
    if ((error.statusCode ?? 500) < 500) return reply.send(error);
    warnSparingly("failure", `${method} ${routeOptions.url} failed: ${quote(error.message)}.`);
    return reply.code(error.statusCode ?? 500).send({ message: "The server failed. The container's log says why." });
  });
  if (settings.CONTAINER_DEBUG) {
    app.addHook("onRoute", (route) => console.log(`Route: ${route.method} ${route.url}`));
  }
}

export async function createServer(context: ServerContext, features: ServerFeature[]): Promise<Server> {
  const { settings, gate, directPort } = context;
  const app = fastify({
    bodyLimit: BODY_LIMIT,
    requestTimeout: REQUEST_MS,
    connectionTimeout: REQUEST_MS,
    http: { headersTimeout: HEADERS_MS, connectionsCheckingInterval: 2000, shouldUpgradeCallback: isWebSocket },
    rewriteUrl(request) {
      const url = withoutBasePath(request.url ?? "/", settings.WEB_BASE_PATH);
      return isWebSocket(request) ? canonicalSocketUrl(url) : url;
    },
  });
  await app.register(websocket, {
    options: { handleProtocols: (offered) => (offered.has("binary") ? "binary" : false) },
  });
  keepLogs(app, settings);
  const login = hasLogin(settings) ? (await import("./login/index.ts")).startLogin(app, settings) : undefined;
  const passwordPath = login ? undefined : gate.passwordPath;
  const vncLogin = passwordPath ? startVncLogin(app, settings, passwordPath) : undefined;
  guard(app, settings, (login ?? vncLogin)?.check);
  app.register(monitoringRoutes, { settings, directPort });
  app.register(websockify, { gate, settings, directPort, vncLogin });
  app.register(pageRoutes, { settings, features, passwordPath });
  for (const { isOn, load } of features) if (isOn(settings)) app.register((await load()).routes, { ...context, login });
  await app.ready();
  // V8's middle compiler leaves 20 MB behind once requests get hot. On the command line, this would slow the start.
  setFlagsFromString("--no-maglev");
  if (settings.CONTAINER_DEBUG) console.log("All routes are registered.");
  // Node starts to enforce its time limits on this event, and this server is only handed connections.
  app.server.emit("listening");
  return app.server;
}
