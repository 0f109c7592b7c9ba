import type { IncomingMessage } from "node:http";
import { explain, quote } from "@baseimage-gui/errors";
import { inEnglish, loadLanguageFor } from "@baseimage-gui/http/languages";
import { Quota } from "@baseimage-gui/http/limits";
import { peerOf, TrustedProxies } from "@baseimage-gui/http/proxies";
import { REFUSED, refuse, SESSION_ENDED, type Wording } from "@baseimage-gui/http/refusal";
import { hasLogin, type Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { logRequest, warnSparingly } from "../logs/index.ts";
import type { Check } from "./check.ts";
import { isCrossSite, makePageTokens } from "./cross-site.ts";
import { admitOnlyGateway } from "./gateway.ts";
import { defaultHeaders } from "./headers.ts";
import { foreignHost } from "./hosts.ts";
import { insistOnHttps } from "./https.ts";
import { holdFor } from "./memory-budget.ts";
import { sayNotFound } from "./not-found.ts";
import { HEALTH_PATH, isApiRoute, isForPrograms, isMcpRoute, pathOf } from "./paths.ts";
import { checkRebinding } from "./rebinding.ts";
import { onVisitEnd, whenOver } from "./request-end.ts";
import { messageLimit, meterUnfinished, SocketPlaces } from "./socket-limits.ts";
import { answerPings, closeEndedSocket, keepAlive } from "./sockets.ts";
import { withToken } from "./token.ts";

const REQUESTS_PER_CLIENT = 256;

function checkForm({ WEB_BASE_PATH: basePath }: Settings): Check {
  return ({ originalUrl: url, headers, routeOptions }, reply) => {
    if (!url.startsWith("/")) return reply.code(400).send();
    const { bodyLimit } = routeOptions;
    if (Number(headers["content-length"]) > bodyLimit) {
      const what = `The request's body is over the limit of ${bodyLimit} bytes.`;
      return refuse(reply.header("connection", "close"), 413, { what, consequence: REFUSED, fix: "Send less." });
    }
    // The page's relative addresses need the slash.
    if (pathOf(url) !== basePath) return undefined;
    return reply.redirect(`.${basePath.slice(basePath.lastIndexOf("/"))}/${url.slice(basePath.length)}`);
  };
}

function checkHost({ WEB_ALLOWED_HOSTS: allowed }: Settings): Check | undefined {
  if (allowed.length === 0) return undefined;
  return ({ headers, visitor, ws, routeOptions }, reply) => {
    const host = foreignHost(headers, visitor.proxied, allowed);
    // A load balancer's probe comes under any name, and learns nothing but up or down.
    if (host === undefined || (routeOptions.url === HEALTH_PATH && !ws)) return undefined;
    const values = { host: quote(host) };
    const wording: Wording = (t) => ({
      what: t("A request came for the host {host}.", values),
      consequence: t("The request was refused."),
      fix: t("If that name is yours, add it to WEB_ALLOWED_HOSTS."),
    });
    warnSparingly("host", explain(wording(inEnglish)));
    return refuse(reply, 403, wording, { code: "foreignHost", values });
  };
}

/** A proxy's connections are not limited by client, so its clients' requests are. */
function checkCrowding(): Check {
  const requests = new Quota(Infinity, REQUESTS_PER_CLIENT);
  return ({ visitor, socket, ws }, reply) => {
    if (ws || !visitor.proxied || visitor.address === peerOf(socket)) return undefined;
    const release = requests.take(visitor.address);
    if (release) return void whenOver(reply, release);
    return refuse(reply.header("connection", "close"), 503, (t) => ({
      what: t("{limit} of your requests are under way.", { limit: REQUESTS_PER_CLIENT }),
      consequence: t("The request was refused."),
      fix: t("Wait for them."),
    }));
  };
}

function checkSite({ WEB_ALLOWED_ORIGINS }: Settings): Check {
  return (request, reply) => {
    // MCP's specification wants the origin checked whatever the method.
    const isRead = !request.ws && !isMcpRoute(request) && (request.method === "GET" || request.method === "HEAD");
    if (isRead || !isCrossSite(request, WEB_ALLOWED_ORIGINS)) return undefined;
    const values = { site: quote(request.headers.origin ?? "") };
    const wording: Wording = (t) => ({
      what: t("A request came from a page of another site, {site}.", values),
      consequence: t("The request was refused."),
      fix: t("If that site is yours, add it to WEB_ALLOWED_ORIGINS."),
    });
    warnSparingly("cross-site", explain(wording(inEnglish)));
    return refuse(reply, 403, wording, { code: "foreignSite", values });
  };
}

const hideLoginPage: Check = ({ url }, reply) => (url.startsWith("/login/") ? sayNotFound(reply) : undefined);

/** fastify would first collect the body, which a stranger could make it hold on every connection. */
const checkRoute: Check = ({ is404 }, reply) => (is404 ? sayNotFound(reply) : undefined);

function checkSocket(app: FastifyInstance): Check {
  const [featureSockets, otherSockets] = [new SocketPlaces(), new SocketPlaces()];
  const quotas = new Map<string | undefined, SocketPlaces>();
  app.addHook("onRoute", ({ url, websocket, wsHandler }) => {
    if (websocket || wsHandler) quotas.set(url, url.startsWith("/ws-") ? featureSockets : otherSockets);
  });
  return (request, reply) => {
    if (!request.ws) return undefined;
    const quota = quotas.get(request.routeOptions.url);
    if (!quota) return reply.code(404).send();
    const release = quota.take(request.visitor);
    if (release) return void request.socket.once("close", release);
    const what = "Too many WebSockets of this kind are open: yours, those of your link, or everyone's.";
    return refuse(reply, 503, { what, consequence: REFUSED, fix: "Close some pages." });
  };
}

/** The hook through which every request and WebSocket passes, whichever plugin registers its route. */
export function guard(app: FastifyInstance, settings: Settings, checkLogin: Check | undefined): void {
  const proxies = new TrustedProxies(settings.WEB_TRUSTED_PROXIES);
  const headers = defaultHeaders(settings);
  const upgrades = new WeakMap<IncomingMessage, FastifyRequest>();
  const checkHttps: Check | undefined = settings.SECURE_CONNECTION
    ? (request, reply) => (pathOf(request.url) === HEALTH_PATH ? undefined : insistOnHttps(request, reply))
    : undefined;
  const checks = [
    settings.WEB_GATEWAY_KEY_HASH ? admitOnlyGateway(settings.WEB_GATEWAY_KEY_HASH) : undefined,
    checkHost(settings),
    checkForm(settings),
    checkCrowding(),
    checkHttps,
    withToken(checkLogin, hasLogin(settings) ? isForPrograms : isApiRoute),
    // After the login, since which page token counts depends on who this is.
    checkSite(settings),
    checkLogin || settings.WEB_ALLOWED_HOSTS.length > 0 ? undefined : checkRebinding(settings),
    settings.WEB_AUTHENTICATION ? undefined : hideLoginPage,
    checkRoute,
    checkSocket(app),
  ];

  app.decorate("pageTokens", makePageTokens());
  app.decorateRequest("visitor");
  app.decorateRequest("hold");
  app.addHook("onRequest", (request, reply, proceed) => {
    request.visitor = proxies.describe(request.raw);
    reply.headers(headers);
    const loading = loadLanguageFor(request);
    if (loading) loading.then(() => proceed(), proceed);
    else proceed();
  });
  app.addHook("onRequest", (request, reply, proceed) => {
    if (checks.some((check) => check?.(request, reply))) return;
    if (request.ws) upgrades.set(request.raw, request);
    else onVisitEnd(request, reply.raw, () => reply.raw.destroy());
    proceed();
  });

  // A body can arrive long after the headers that were checked.
  app.addHook("preHandler", ({ body, visitor }, reply, proceed) => {
    if (body !== undefined && visitor.isStillAllowed?.() === false)
      refuse(reply, 401, SESSION_ENDED, { code: "notLoggedIn" });
    else proceed();
  });

  // ws has one limit for all sockets, which it reads right after this event.
  app.websocketServer.on("headers", (_, raw) => {
    const { routeOptions, visitor } = upgrades.get(raw) as FastifyRequest;
    app.websocketServer.options.maxPayload = messageLimit(routeOptions.config.messageLimit, visitor);
  });
  app.websocketServer.on("connection", (socket, raw) => {
    const request = upgrades.get(raw) as FastifyRequest;
    logRequest(request, 101);
    keepAlive(socket);
    answerPings(socket);
    const { hold, close } = holdFor(request.visitor, () => socket.terminate());
    request.hold = hold;
    meterUnfinished(socket.once("close", close), raw.socket, hold);
    onVisitEnd(request, socket, (ending) => closeEndedSocket(socket, ending));
  });
}
