import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { isPlainLocalhost, PLAIN_ATTRIBUTES, PLAIN_SUFFIX } from "@baseimage-gui/http/plain-cookies";
import { ENDED_COOKIE_SECONDS } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import { parseCookie, type SetCookie, stringifySetCookie } from "cookie";
import type { FastifyReply, FastifyRequest } from "fastify";
import { pathOf } from "../access/paths.ts";

const RETURN_COOKIE = "login_success_url";
const TRIAL_COOKIE = "login_trial";
const RETURN_URL_LIMIT = 1024;

const cookiesOf = ({ headers }: FastifyRequest): ReturnType<typeof parseCookie> => parseCookie(headers.cookie ?? "");

const cookieOf = (request: FastifyRequest, name: string): string | undefined =>
  cookiesOf(request)[name] ?? cookiesOf(request)[name + PLAIN_SUFFIX];

const withoutSuffix = (name: string): string =>
  name.endsWith(PLAIN_SUFFIX) ? name.slice(0, -PLAIN_SUFFIX.length) : name;

/** A plain copy comes under the name of its original. */
export const cookiesNamed = (request: FastifyRequest, pattern: RegExp): [name: string, value: string][] =>
  Object.entries(cookiesOf(request)).flatMap(([name, value]) =>
    value && pattern.test(withoutSuffix(name)) ? [[withoutSuffix(name), value] as [string, string]] : [],
  );

/** A path below our root: one leading slash, and nothing that a browser would take for a way out. */
export function isSafeReturnUrl(url: string): boolean {
  const leadsUp = /\/(\.|%2e){2}(\/|$)/i.test(pathOf(url));
  return /^\/(?!\/)[!-[\]-~]*$/.test(url) && url.length <= RETURN_URL_LIMIT && !leadsUp;
}

export interface SessionCookies {
  /** The cookies that may hold a session of ours, by name. */
  tokensOf(request: FastifyRequest): [name: string, token: string][];
  remove(reply: FastifyReply, name: string): void;
}

/** For a cookie's name. Cookies ignore ports, and a proxy may hide our path, so it is made from the page's own address. */
export function placeOf({ headers }: FastifyRequest): string {
  const place = headers.referer ? pathOf(headers.referer) : `${headers.host} ${hostname()}`;
  return createHash("sha256").update(place).digest("hex").slice(0, 8);
}

/** In another site's frame, a browser sends only one kind of cookie. */
export function sameSiteFor({ WEB_FRAME_ANCESTORS: ancestors }: Settings): Partial<SetCookie> {
  const isEmbedded = ancestors.some((ancestor) => !ancestor.startsWith("'"));
  return isEmbedded ? { sameSite: "none", partitioned: true } : { sameSite: "lax" };
}

interface CookieOptions {
  httpOnly?: boolean;
  /** Whether it gets a plain copy. By default it does on http://localhost. */
  wantsCopy?: boolean;
}

export class LoginCookies implements SessionCookies {
  private readonly lifetime: number;
  private readonly attributes: Partial<SetCookie>;

  constructor(settings: Settings) {
    this.lifetime = settings.WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME * 3600;
    this.attributes = { path: "/", secure: true, ...sameSiteFor(settings) };
  }

  /** Those of other containers on this host name come too. */
  tokensOf(request: FastifyRequest): [name: string, token: string][] {
    return cookiesNamed(request, /^auth(_[\da-f]{8})?$/);
  }

  /** `auth` is the name that scripts know. Another container may overwrite it, but not the second. */
  giveSession(reply: FastifyReply, token: string): void {
    this.set(reply, "auth", token, this.lifetime);
    this.set(reply, `auth_${placeOf(reply.request)}`, token, this.lifetime + ENDED_COOKIE_SECONDS);
  }

  /** For something that ends at `expires`, in milliseconds since 1970. */
  giveUntil(reply: FastifyReply, name: string, value: string, expires: number, wantsCopy: boolean): void {
    this.set(reply, name, value, Math.ceil((expires - Date.now()) / 1000) + ENDED_COOKIE_SECONDS, { wantsCopy });
  }

  remove(reply: FastifyReply, name: string): void {
    this.set(reply, name, "", 0, { wantsCopy: name + PLAIN_SUFFIX in cookiesOf(reply.request) });
  }

  rememberReturnUrl(reply: FastifyReply, url: string): void {
    if (isSafeReturnUrl(url)) this.set(reply, RETURN_COOKIE, url, 3600);
  }

  takeReturnUrl(reply: FastifyReply): string {
    const url = cookieOf(reply.request, RETURN_COOKIE) ?? "/";
    this.remove(reply, RETURN_COOKIE);
    return isSafeReturnUrl(url) ? url : "/";
  }

  /** Sets a cookie of the session's kind, and returns whether the one before has come back. */
  tryOut(reply: FastifyReply): boolean {
    this.set(reply, TRIAL_COOKIE, "1", 60);
    return cookieOf(reply.request, TRIAL_COOKIE) !== undefined;
  }

  /** For the login page's script to show. */
  reportWrongPassword(reply: FastifyReply): void {
    this.set(reply, "login_result", "INVALID_CREDENTIALS", 60, { httpOnly: false });
  }

  private set(reply: FastifyReply, name: string, value: string, maxAge: number, more: CookieOptions = {}): void {
    const { httpOnly = true, wantsCopy = isPlainLocalhost(reply.request) } = more;
    const cookie = { ...this.attributes, httpOnly, name, value, maxAge };
    reply.header("set-cookie", stringifySetCookie(cookie));
    if (wantsCopy)
      reply.header("set-cookie", stringifySetCookie({ ...cookie, ...PLAIN_ATTRIBUTES, name: name + PLAIN_SUFFIX }));
  }
}
