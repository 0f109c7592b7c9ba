import { hash } from "node:crypto";
import { ENDED_COOKIE_SECONDS } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import { stringifySetCookie } from "cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { cookiesNamed, placeOf, type SessionCookies, sameSiteFor } from "./cookies.ts";

/** Each session has a cookie of its own, named after the page's address and the token. */
export class VncCookies implements SessionCookies {
  private readonly settings: Settings;

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Those of other containers on this host name come too. */
  tokensOf(request: FastifyRequest): [name: string, token: string][] {
    return cookiesNamed(request, /^vnc_[\da-f]{8}_[\da-f]{4}$/);
  }

  ofThisPage(request: FastifyRequest): [name: string, token: string][] {
    return this.tokensOf(request).filter(([name]) => name.startsWith(`vnc_${placeOf(request)}_`));
  }

  give(reply: FastifyReply, token: string): void {
    const name = `vnc_${placeOf(reply.request)}_${hash("sha256", token).slice(0, 4)}`;
    this.set(reply, name, token, this.settings.WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME * 3600 + ENDED_COOKIE_SECONDS);
  }

  remove(reply: FastifyReply, name: string): void {
    this.set(reply, name, "", 0);
  }

  /** Without a path, the browser takes the page's folder, which a proxy may hide from us. */
  private set(reply: FastifyReply, name: string, value: string, maxAge: number): void {
    const { visitor, headers } = reply.request;
    const page = headers.origin ?? headers.referer;
    const secure = page ? page.startsWith("https:") : visitor.secure;
    const sameSite = secure ? sameSiteFor(this.settings) : ({ sameSite: "lax" } as const);
    reply.header("set-cookie", stringifySetCookie({ name, value, maxAge, secure, httpOnly: true, ...sameSite }));
  }
}
