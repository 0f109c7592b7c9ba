import type { IncomingMessage, Server } from "node:http";
import { setFlagsFromString } from "node:v8";
import { quote } from "@baseimage-gui/errors";
import { refuse, wantsPage } from "@baseimage-gui/http/refusal";
import { type Feature, hasLogin, type Settings } from "@baseimage-gui/settings";
import websocket from "@fastify/websocket";
import fastify, { type FastifyError, type FastifyInstance } from "fastify";
import { guard } from "./access/guard.ts";
import { sayNotFound } from "./access/not-found.ts";
import { withoutBasePath } from "./access/paths.ts";
import type { ServerContext, StartedFeature } from "./features.ts";
import { startVncLogin } from "./login/vnc-login.ts";
import { logRequest, warnSparingly } from "./logs/index.ts";
import { monitoringRoutes } from "./monitoring/routes.ts";
import { resizeScreen } from "./relay/controller.ts";
import { canonicalSocketUrl } from "./socket-paths.ts";
import { pageRoutes } from "./static/routes.ts";
import { type BoundChannel, bindChannel } from "./viewer/channel.ts";
import { desktopChannel } from "./viewer/desktop-channel.ts";
import { ScreenSize } from "./viewer/screen-size.ts";
import type { Viewers } from "./viewer/viewers.ts";
import { websockify } from "./viewer/websocket.ts";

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
    const status = error.statusCode ?? 500;
    if (!wantsPage(reply.request))
      return reply.code(status).send({ message: "The server failed. The container's log says why." });
    return refuse(reply, status, (t) => ({
      what: t("The server failed."),
      consequence: t("The container's log says why."),
      fix: t("Try again in a moment."),
    }));
  });
  if (settings.CONTAINER_DEBUG) {
    app.addHook("onRoute", (route) => console.log(`Route: ${route.method} ${route.url}`));
  }
}

function channelsOf(
  { settings, gate, desktop, clipboard }: ServerContext,
  viewers: Viewers,
  started: StartedFeature[],
): BoundChannel[] {
  const screenSize = new ScreenSize(
    () =>
      // An X server that is away comes back with that size anyway.
      resizeScreen(gate, settings.DISPLAY_WIDTH, settings.DISPLAY_HEIGHT).catch(() => {}),
    viewers.hasVncClient,
  );
  return [
    bindChannel("desktop", desktopChannel, { desktop, clipboard, screenSize }),
    ...started.flatMap(({ name, channel, state }) => (channel ? bindChannel(name, channel, state) : [])),
  ];
}

/** `started` has those of the features that are on. */
export async function createServer(
  context: ServerContext,
  viewers: Viewers,
  features: Feature[],
  started: StartedFeature[],
): Promise<Server> {
  const { settings, gate } = context;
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
    options: { autoPong: false, handleProtocols: (offered) => (offered.has("binary") ? "binary" : false) },
  });
  keepLogs(app, settings);
  app.setNotFoundHandler((_, reply) => sayNotFound(reply));
  const login = hasLogin(settings) ? (await import("./login/index.ts")).startLogin(app, settings) : undefined;
  const passwordPath = login ? undefined : gate.passwordPath;
  const vncLogin = passwordPath ? startVncLogin(app, settings, passwordPath) : undefined;
  guard(app, settings, (login ?? vncLogin)?.check);
  app.register(monitoringRoutes, { settings, viewers });
  app.register(websockify, { viewers, channels: channelsOf(context, viewers, started), vncLogin });
  app.register(pageRoutes, { ...context, features, passwordPath, vncLogin });
  for (const { routes, state } of started) {
    if (routes) app.register((scope) => routes(scope, { ...context, viewers, login }, state));
  }
  await app.ready();
  // V8's middle compiler leaves 20 MB behind once requests get hot, and the start leaves the heap full of holes.
  // On the command line, these flags would slow the start.
  setFlagsFromString("--no-maglev --compact-on-every-full-gc");
  if (settings.CONTAINER_DEBUG) console.log("All routes are registered.");
  // Node starts to enforce its time limits on this event, and this server is only handed connections.
  app.server.emit("listening");
  return app.server;
}
