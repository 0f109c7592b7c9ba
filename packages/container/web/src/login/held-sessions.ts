// A browser may hold several sessions of ours, beside those of other containers on its host name.
import type { Sessions } from "@baseimage-gui/auth";
import type { Ending } from "@baseimage-gui/protocol";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { SessionCookies } from "./cookies.ts";
import type { Guests } from "./guests.ts";

export interface Holdings {
  sessions: Sessions;
  cookies: SessionCookies;
  guests?(): Guests;
}

/** Why this browser is no longer let in. A browser sends its newest cookie last. */
export function endingFor(request: FastifyRequest, { sessions, cookies, guests }: Holdings): Ending | undefined {
  const endings = cookies.tokensOf(request).map(([, token]) => sessions.endingOf(token));
  // Opening a link removes no login's cookie, while logging in removes the links'. So a link is the later.
  return guests?.().endingOf(request) ?? endings.findLast(Boolean);
}

/** Ends all that this browser holds. False if a restart could bring some of it back. */
export function endAllHeld(reply: FastifyReply, { sessions, cookies, guests }: Holdings, ending: Ending): boolean {
  const held = cookies.tokensOf(reply.request);
  for (const [name, token] of held) if (sessions.find(token) ?? sessions.endingOf(token)) cookies.remove(reply, name);
  guests?.().dismiss(reply, ending);
  // Also one that is not found just now: the password file may be away for a moment.
  return held.map(([, token]) => sessions.close(token, ending)).every(Boolean);
}
