import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, ServerResponse } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { Socket } from "node:net";
import { createSecureContext } from "node:tls";
import { errorCode, errorMessage, quote } from "@baseimage-gui/errors";
import { loadLanguageFor, type Translate } from "@baseimage-gui/http/languages";
import { Quota } from "@baseimage-gui/http/limits";
import { peerOf } from "@baseimage-gui/http/proxies";
import { DESKTOP_ID } from "../names.ts";
import { type Options, wrongSetting } from "../options.ts";
import { explanationOf, log, warnSparingly, wordingOf } from "../report.ts";
import type { Context } from "./context.ts";
import type { Door } from "./door.ts";
import { turnAway } from "./pages.ts";
import { createPortal } from "./portal.ts";

const DEFAULT_PORT = 5800;
/** A whole class may share an address. */
const [CONNECTIONS, CONNECTIONS_A_CLIENT] = [50_000, 2048];
const TIMES = {
  headersTimeout: 20_000,
  requestTimeout: 120_000,
  keepAliveTimeout: 72_000,
  connectionsCheckingInterval: 2000,
};
const STANDSTILL_MS = 120_000;
const CERTIFICATE_CHECK_MS = 60_000;

function createListener({ "tls-cert": certificateFile, "tls-key": keyFile }: Options): Server {
  if (!certificateFile || !keyFile) return createServer(TIMES);
  const read = (): { cert: Buffer; key: Buffer } => {
    try {
      const pair = { cert: readFileSync(certificateFile), key: readFileSync(keyFile) };
      createSecureContext(pair);
      return pair;
    } catch (error) {
      throw wrongSetting(
        `${certificateFile} and ${keyFile} are no usable certificate and key: ${errorMessage(error)}.`,
        "Give a matching pair in PEM, without a passphrase.",
      );
    }
  };
  let pair = read();
  const server = createTlsServer({ ...TIMES, ...pair, handshakeTimeout: TIMES.headersTimeout });
  setInterval(() => {
    try {
      const next = read();
      if (next.cert.equals(pair.cert)) return;
      server.setSecureContext(next);
      pair = next;
      log("The new certificate is in use.");
    } catch (error) {
      warnSparingly("certificate", `${explanationOf(error).what} The old one stays in use.`);
    }
  }, CERTIFICATE_CHECK_MS).unref();
  return server;
}

async function listen(server: Server, { listen: given, url }: Options): Promise<void> {
  const { host, port } = given ?? {
    host: "127.0.0.1",
    port: Number(url?.protocol === "http:" && url.port) || DEFAULT_PORT,
  };
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    if (!given && !url && errorCode(error) === "EADDRINUSE")
      return void (await once(server.listen(0, host), "listening"));
    throw wrongSetting(
      `Port ${port} of ${host} cannot be used (${errorCode(error)}).`,
      "Free it, or give another in --listen.",
    );
  }
}

/** Sends each request to the portal or to a desktop's door, by its host. */
export async function startServer(context: Context, door: Door): Promise<Server> {
  const portal = await createPortal(context);
  const server = createListener(context.options).setTimeout(STANDSTILL_MS);

  async function route(request: IncomingMessage, response: ServerResponse, early?: Buffer): Promise<void> {
    await loadLanguageFor(request);
    const visitor = context.proxies.describe(request);
    const { protocol, hostname, origin } = context.portal();
    const refuse = (status: number, why: (t: Translate) => { what: string; fix: string }): void =>
      turnAway(request, response, status, (t) => ({ ...why(t), consequence: t("The request was refused.") }));
    const name = visitor.host.toLowerCase().replace(/\.?(:\d+)?$/, "");
    const id = name.endsWith(`.${hostname}`) ? name.slice(0, -hostname.length - 1) : "";
    if (!request.url?.startsWith("/"))
      return refuse(400, () => ({ what: "The request has no path.", fix: "Give one." }));
    // Probes come by any name.
    if (!DESKTOP_ID.test(id) && !early && ["/healthz", "/metrics"].includes(request.url))
      return portal.routing(request, response);
    if (protocol === "https:" && !visitor.secure) {
      const values = { address: peerOf(request.socket), setting: "--trusted-proxies" };
      const advice = (t: Translate): string =>
        visitor.proxied
          ? t("have it send X-Forwarded-Proto: https")
          : t("add its address, {address}, to {setting} and have it send X-Forwarded-Proto: https", values);
      return refuse(403, (t) => ({
        what: t("Login needs an encrypted connection."),
        fix: t("Open {address}. If you did, and a proxy is in front, {advice}.", {
          address: `${origin}/`,
          advice: advice(t),
        }),
      }));
    }
    if (DESKTOP_ID.test(id)) return door.serve({ request, response, visitor, id, early });
    if (name === hostname && !early) return portal.routing(request, response);
    return refuse(421, (t) => ({
      what: t("A request came for the host {host}.", { host: quote(visitor.host) }),
      fix: t("Open {address}. A proxy has to pass on the Host header.", { address: `${origin}/` }),
    }));
  }

  const serve = (request: IncomingMessage, response: ServerResponse, early?: Buffer): void =>
    void route(request, response, early).catch((error) => turnAway(request, response, 503, wordingOf(error)));
  const connections = new Quota(CONNECTIONS, CONNECTIONS_A_CLIENT);
  server.on("request", serve).on("connection", (socket: Socket) => {
    if (connections.admit(socket, peerOf(socket), context.proxies.has(peerOf(socket)))) return;
    warnSparingly("connections", `Too many connections are open. One from ${peerOf(socket)} was refused.`);
    socket.destroy();
  });
  server.on("upgrade", (request: IncomingMessage, socket: Socket, early: Buffer) => {
    socket.on("error", () => {}).once("timeout", () => socket.destroy());
    const response = Object.assign(new ServerResponse(request), { shouldKeepAlive: false });
    try {
      response.assignSocket(socket);
    } catch {
      // An earlier request on this connection has not been answered yet.
      return void socket.destroy();
    }
    response.once("finish", () => socket.destroySoon());
    // Other upgrades, such as curl's offer of HTTP/2, are answered as ordinary requests.
    serve(request, response, request.headers.upgrade?.toLowerCase() === "websocket" ? early : undefined);
  });
  await listen(server, context.options);
  return server;
}
