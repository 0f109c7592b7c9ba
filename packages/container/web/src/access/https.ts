import type { Translate } from "@baseimage-gui/http/languages";
import { peerOf } from "@baseimage-gui/http/proxies";
import { refuse } from "@baseimage-gui/http/refusal";
import type { FastifyReply, FastifyRequest } from "fastify";

const REDIRECT_LIMIT = 3;

// Behind a proxy that ends TLS and says nothing of it, only a count that the browser carries reveals the loop.
const redirectsOf = ({ headers }: FastifyRequest): number =>
  Number(/(?:^|; )https_redirects=(\d)/.exec(headers.cookie ?? "")?.[1] ?? 0);

function setRedirects(reply: FastifyReply, count: number): void {
  reply.header("set-cookie", `https_redirects=${count}; Max-Age=${count && 5}; Path=/; Secure; HttpOnly`);
}

/** What to do about a proxy whose word on TLS is missing or not believed. */
export function adviceOnProxy({ visitor, socket }: FastifyRequest, t: Translate): string {
  if (visitor.proxied) return t("have it send X-Forwarded-Proto: https");
  const values = { address: peerOf(socket), setting: "WEB_TRUSTED_PROXIES" };
  return t("add its address, {address}, to {setting} and have it send X-Forwarded-Proto: https", values);
}

/** Returns the reply if it has answered a plain request, with a redirect or with why that would never end. */
export function insistOnHttps(request: FastifyRequest, reply: FastifyReply): FastifyReply | undefined {
  const { visitor, headers } = request;
  const redirects = redirectsOf(request);
  if (visitor.secure || "encrypted" in request.socket) {
    if (redirects > 0) setRedirects(reply, 0);
    return undefined;
  }
  const isHost = /^[\w.:[\]-]+$/.test(visitor.host);
  if (isHost && redirects < REDIRECT_LIMIT && !/^(https|wss)/i.test(`${headers["x-forwarded-proto"]}`)) {
    setRedirects(reply, redirects + 1);
    return reply.redirect(`https://${visitor.host}${request.originalUrl}`, 307);
  }
  return refuse(reply, 400, (t) => ({
    what: t("This container expects HTTPS, but was reached by plain HTTP."),
    consequence: t("SECURE_CONNECTION is on, and a redirect would only lead back here."),
    fix: t("If a proxy is in front, point it at https://, or {advice}.", { advice: adviceOnProxy(request, t) }),
  }));
}
