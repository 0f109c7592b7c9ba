import { FIELD_BYTES } from "@baseimage-gui/accounts/rules";
import { Accounts, HTPASSWD_FILE } from "@baseimage-gui/auth";
import { peerOf } from "@baseimage-gui/http/proxies";
import { refuse } from "@baseimage-gui/http/refusal";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Check } from "../access/check.ts";
import { isForPrograms, isOpenToAll } from "../access/paths.ts";
import { askForToken } from "../access/token.ts";
import { warn } from "../logs/index.ts";
import { LoginCookies } from "./cookies.ts";
import { passwordLogin } from "./password-login.ts";
import { endAfter } from "./proxy-session.ts";

/** Two such headers mean that the proxy added its own to one that the client made up. */
function userNamedByProxy({ visitor, raw }: FastifyRequest, header: string): string | undefined {
  const [name = "", another] = (visitor.proxied && raw.headersDistinct[header.toLowerCase()]) || [];
  const isUsable = name !== "" && name.length <= FIELD_BYTES && another === undefined;
  return isUsable ? Buffer.from(name, "latin1").toString() : undefined;
}

function proxyOnly(header: string, forStrangers: (turnAway: Check) => Check): Check {
  const check = forStrangers((request, reply) =>
    refuse(reply, 403, {
      what: "This application is reached through single sign-on.",
      consequence: "No trusted proxy has said who you are.",
      fix: request.visitor.proxied
        ? `Have the proxy set the header ${header}, once, on every request and WebSocket.`
        : `Use the proxy's address. If you did, add ${peerOf(request.socket)} to WEB_TRUSTED_PROXIES.`,
    }),
  );
  return (request, reply) => (isOpenToAll(request) ? undefined : check(request, reply));
}

export interface Login {
  /** Finds out who a request is from, and turns it away if that is no one. */
  check: Check;
  accounts: Accounts;
  cookies: LoginCookies;
  /** How long a login lasts. */
  lifetimeMs: number;
  /** Puts a check before the one that turns away those who are not logged in. */
  meetStrangers(wrap: (otherwise: Check) => Check): void;
}

export function startLogin(app: FastifyInstance, settings: Settings): Login {
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  const accounts = new Accounts(HTPASSWD_FILE, warn);
  const cookies = new LoginCookies(settings);
  const lifetimeMs = settings.WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME * 3_600_000;
  const wrappers: ((otherwise: Check) => Check)[] = [];
  const forStrangers = (turnAway: Check): Check => {
    // A program is told that it lacks a token, rather than led to a login page.
    const last: Check = (request, reply) => (isForPrograms(request) ? askForToken(reply) : turnAway(request, reply));
    return (request, reply) => wrappers.reduce((next, wrap) => wrap(next), last)(request, reply);
  };
  const otherwise =
    header && !settings.WEB_AUTHENTICATION
      ? proxyOnly(header, forStrangers)
      : passwordLogin(app, settings, { accounts, cookies, lifetimeMs }, forStrangers);
  const check: Check = (request, reply) => {
    const user = header && userNamedByProxy(request, header);
    if (!user) return otherwise(request, reply);
    const ended = request.ws ? endAfter(lifetimeMs, request.socket) : undefined;
    return void Object.assign(request.visitor, { user, via: "proxy", ended });
  };
  return { check, accounts, cookies, lifetimeMs, meetStrangers: (wrap) => void wrappers.push(wrap) };
}
