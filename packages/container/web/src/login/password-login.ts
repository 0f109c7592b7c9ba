import { type Accounts, SESSIONS_FILE, Sessions } from "@baseimage-gui/auth";
import { keepLanguage } from "@baseimage-gui/http/languages";
import { NOTHING_DONE, refuse, type Wording } from "@baseimage-gui/http/refusal";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Check } from "../access/check.ts";
import { adviceOnProxy } from "../access/https.ts";
import { isOpenToAll, wayToRoot } from "../access/paths.ts";
import { warn } from "../logs/index.ts";
import { logoutRoute } from "./logout.ts";
import { type Login, loginRoutes } from "./routes.ts";

const SWEEP_MS = 500;

/** Polls, since a network share announces no changes. */
function endStaleSessions(accounts: Accounts, sessions: Sessions): void {
  let before = accounts.refresh();
  setInterval(() => {
    const now = accounts.refresh();
    // An editor may have emptied the file for a moment, so it has to hold still first.
    if (now === before) sessions.sweep();
    before = now;
  }, SWEEP_MS).unref();
}

/** Icons, scripts and sockets are asked for too, but are no place to return to. */
function isNavigation({ ws, headers }: FastifyRequest): boolean {
  return !ws && ["document", "iframe", undefined].includes(headers["sec-fetch-dest"]);
}

/** Registers the login's routes. `check` is for all others. */
export function passwordLogin(
  app: FastifyInstance,
  settings: Settings,
  { accounts, cookies, guests, lifetimeMs }: Omit<Login, "sessions"> & { lifetimeMs: number },
  forStrangers: (turnAway: Check) => Check,
): { check: Check; hasSession(request: FastifyRequest): boolean } {
  const { credentialOf, availability } = accounts;
  const sessions = new Sessions({ path: SESSIONS_FILE, lifetimeMs, credentialOf, availability, warn });
  endStaleSessions(accounts, sessions);
  app.register(loginRoutes, { accounts, sessions, cookies, guests });
  app.register(logoutRoute, { sessions, cookies, guests });

  const checkStranger = forStrangers((request, reply) => {
    const { url, method } = request;
    if (method !== "GET" && method !== "HEAD") {
      const explanation = { what: "You are not logged in.", consequence: NOTHING_DONE, fix: "Log in." };
      return refuse(reply, 401, explanation, { code: "notLoggedIn" });
    }
    if (isNavigation(request)) cookies.rememberReturnUrl(reply, url);
    return reply.redirect(keepLanguage(`${wayToRoot(url)}login/`, url));
  });

  function tokenOf(request: FastifyRequest): string {
    accounts.refresh();
    return cookies.tokensOf(request).find(([, given]) => sessions.find(given))?.[1] ?? "";
  }

  const check: Check = (request, reply) => {
    const { visitor, url } = request;
    const isOpen = isOpenToAll(request);
    if (isOpen && !url.startsWith("/login")) return undefined;
    if (!visitor.secure && !settings.WEB_AUTHENTICATION_ALLOW_INSECURE) {
      const wording: Wording = (t) => ({
        what: t("Login needs an encrypted connection."),
        consequence: t("As far as this container can tell, this one is plain HTTP, which would expose your password."),
        fix: t("Open the page by https://. If you did, and a proxy is in front, {advice}.", {
          advice: adviceOnProxy(request, t),
        }),
      });
      return refuse(reply, 403, wording, { code: "insecureLogin" });
    }
    if (isOpen) return undefined;

    const token = tokenOf(request);
    const session = sessions.find(token);
    if (!session) return checkStranger(request, reply);
    const isStillAllowed = (): boolean => {
      accounts.refresh();
      return sessions.find(token) !== undefined;
    };
    return void Object.assign(visitor, session, { via: "password", isStillAllowed });
  };
  return { check, hasSession: (request) => tokenOf(request) !== "" };
}
