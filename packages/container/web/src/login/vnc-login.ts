// Where there is no web login, the VNC password guards everything, and a browser that has given it is remembered.

import { REFUSED, refuse } from "@baseimage-gui/http/refusal";
import { type Ending, NEW_SESSION_PARAMETER, SESSION_PATH, type SessionOffer } from "@baseimage-gui/protocol";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { WebSocket } from "ws";
import type { Check } from "../access/check.ts";
import { isApiRoute, isForGuests, isOpenToAll, isScreenSocket, revealsNothing } from "../access/paths.ts";
import { onVisitEnd } from "../access/request-end.ts";
import { closeEndedSocket } from "../access/sockets.ts";
import { askForToken } from "../access/token.ts";
import { WATCHERS_LINK } from "../access/visitor.ts";
import { type BoundChannel, bindChannel, type Channel } from "../viewer/channel.ts";
import { endingFor } from "./held-sessions.ts";
import { logoutRoute } from "./logout.ts";
import { VncCookies } from "./vnc-cookies.ts";
import { keepVncSessions } from "./vnc-sessions.ts";

const OFFER_LIMIT = 256;

export interface VncLogin {
  check: Check;
  /** Why this browser's session has ended, if it has had one. */
  endingOf(request: FastifyRequest): Ending | undefined;
  /** For a page that has just given a password. Its socket lasts no longer than the session. */
  offerSession(request: FastifyRequest, socket: WebSocket): BoundChannel;
}

export const sessionChannel: Channel<never, SessionOffer, SessionOffer> = {
  receives: {},
  sends: { sessionOffer: { needs: "view" } },
  open(page, offer) {
    page.send(offer);
    return {};
  },
};

export const wantsNewSession = ({ query }: FastifyRequest): boolean => NEW_SESSION_PARAMETER in (query as object);

export function startVncLogin(app: FastifyInstance, settings: Settings, passwordPath: string): VncLogin {
  const sessions = keepVncSessions(passwordPath, settings.WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME * 3_600_000);
  const cookies = new VncCookies(settings);
  app.register(logoutRoute, { sessions, cookies });

  const options = { bodyLimit: OFFER_LIMIT, config: { isPublic: true } };
  app.post<{ Body?: { token?: unknown } }>(`/${SESSION_PATH}`, options, (request, reply) => {
    const token = String(request.body?.token);
    const access = sessions.find(token)?.user;
    if (!access)
      return refuse(reply, 401, { what: "There is no such session.", consequence: REFUSED, fix: "Reload the page." });
    // One for control stays, since two tabs may have been opened at once. A logout then ends both.
    for (const [name, former] of cookies.ofThisPage(request)) {
      if (former === token || sessions.find(former)?.user === "control") continue;
      sessions.close(former, "replaced");
      cookies.remove(reply, name);
    }
    cookies.give(reply, token);
    const pageToken = app.pageTokens.of({ via: "VNC password", link: access === "view" ? WATCHERS_LINK : undefined });
    return reply.header("cache-control", "no-store").send({ pageToken });
  });

  function identify(request: FastifyRequest): void {
    const held = cookies.tokensOf(request).flatMap(([, token]) => {
      const session = sessions.find(token);
      return session ? { token, ...session } : [];
    });
    const session = held.find(({ user }) => user === "control") ?? held[0];
    if (!session) return;
    Object.assign(request.visitor, {
      via: "VNC password",
      link: session.user === "control" ? undefined : WATCHERS_LINK,
      ended: session.ended,
      isStillAllowed: () => sessions.find(session.token) !== undefined,
    });
  }

  const check: Check = (request, reply) => {
    if (isOpenToAll(request)) return undefined;
    if (!isScreenSocket(request) || !wantsNewSession(request)) identify(request);
    const { via, link } = request.visitor;
    // The screen's socket asks for the password itself, as any VNC client expects.
    if (revealsNothing(request) || isScreenSocket(request)) return undefined;
    if (via && (!link || isForGuests(request))) return undefined;
    if (via) {
      return refuse(reply, 403, (t) => ({
        what: t("The password for watching opens the screen only."),
        consequence: t("The request was refused."),
        fix: t("Log out, and give the other password."),
      }));
    }
    if (isApiRoute(request)) return askForToken(reply);
    return refuse(reply, 401, (t) => ({
      what: t("This needs the VNC password."),
      consequence: t("The request was refused."),
      fix: t("Open the page, and give the password there."),
    }));
  };

  return {
    check,
    endingOf(request) {
      const ending = endingFor(request, { sessions, cookies });
      // The password's file is empty for a moment while it is written.
      return ending === "accountsUnavailable" ? undefined : ending;
    },
    offerSession(request, socket) {
      const access = request.visitor.link?.access ?? "control";
      const token = sessions.open(access, "");
      request.visitor.ended = sessions.find(token)?.ended ?? AbortSignal.abort();
      onVisitEnd(request, socket, (ending) => closeEndedSocket(socket, ending));
      return bindChannel("session", sessionChannel, { type: "sessionOffer", token, access });
    },
  };
}
