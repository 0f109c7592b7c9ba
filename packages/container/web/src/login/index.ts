import { FIELD_BYTES } from "@baseimage-gui/accounts/rules";
import { Accounts, HTPASSWD_FILE } from "@baseimage-gui/auth";
import { explainDeadLink } from "@baseimage-gui/http/endings";
import { peerOf } from "@baseimage-gui/http/proxies";
import { refuse, type Wording } from "@baseimage-gui/http/refusal";
import { isLinkEnding } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Check } from "../access/check.ts";
import { isForPrograms, isOpenToAll } from "../access/paths.ts";
import { askForToken } from "../access/token.ts";
import { warn } from "../logs/index.ts";
import { LoginCookies } from "./cookies.ts";
import { type Guests, NO_GUESTS } from "./guests.ts";
import { passwordLogin } from "./password-login.ts";
import { endAfter } from "./proxy-session.ts";

/** Two such headers mean that the proxy added its own to one that the client made up. */
function userNamedByProxy({ visitor, raw }: FastifyRequest, header: string): string | undefined {
  const [name = "", another] = (visitor.proxied && raw.headersDistinct[header.toLowerCase()]) || [];
  const isUsable = name !== "" && name.length <= FIELD_BYTES && another === undefined;
  return isUsable ? Buffer.from(name, "latin1").toString() : undefined;
}

function proxyOnly(header: string, guests: () => Guests, forStrangers: (turnAway: Check) => Check): Check {
  const check = forStrangers((request, reply) => {
    // There is no login page that could tell a guest.
    const ending = guests().endingOf(request);
    if (isLinkEnding(ending)) return refuse(reply, 403, explainDeadLink(ending), { code: "notSignedOn", ending });
    const values = { header, address: peerOf(request.socket), setting: "WEB_TRUSTED_PROXIES" };
    const wording: Wording = (t) => ({
      what: t("This application is reached through single sign-on."),
      consequence: t("No trusted proxy has said who you are."),
      fix: request.visitor.proxied
        ? t("Have the proxy set the header {header}, once, on every request and WebSocket.", values)
        : t("Use the proxy's address. If you did, add {address} to {setting}.", values),
    });
    return refuse(reply, 403, wording, { code: "notSignedOn" });
  });
  return (request, reply) => (isOpenToAll(request) ? undefined : check(request, reply));
}

export interface Login {
  /** Finds out who a request is from, and turns it away if that is no one. */
  check: Check;
  accounts: Accounts;
  cookies: LoginCookies;
  /** How long a login lasts. */
  lifetimeMs: number;
  /** For a public route, whose visitor the guard does not look up. */
  isLoggedIn(request: FastifyRequest): boolean;
  allowGuests(guests: Guests): void;
}

export function startLogin(app: FastifyInstance, settings: Settings): Login {
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  const accounts = new Accounts(HTPASSWD_FILE, warn);
  const cookies = new LoginCookies(settings);
  const lifetimeMs = settings.WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME * 3_600_000;
  let allowed = NO_GUESTS;
  const guests = (): Guests => allowed;
  const forStrangers = (turnAway: Check): Check => {
    // A program is told that it lacks a token, rather than led to a login page.
    const last: Check = (request, reply) => (isForPrograms(request) ? askForToken(reply) : turnAway(request, reply));
    return (request, reply) => allowed.admit(request, reply, last);
  };
  const otherwise =
    header && !settings.WEB_AUTHENTICATION
      ? { check: proxyOnly(header, guests, forStrangers), hasSession: () => false }
      : passwordLogin(app, settings, { accounts, cookies, guests, lifetimeMs }, forStrangers);
  const check: Check = (request, reply) => {
    const user = header && userNamedByProxy(request, header);
    if (!user) return otherwise.check(request, reply);
    const ended = request.ws ? endAfter(lifetimeMs, request.socket) : undefined;
    return void Object.assign(request.visitor, { user, via: "proxy", ended });
  };
  return {
    check,
    accounts,
    cookies,
    lifetimeMs,
    isLoggedIn: (request) => request.visitor.via === "proxy" || otherwise.hasSession(request),
    allowGuests(given) {
      allowed = given;
    },
  };
}
