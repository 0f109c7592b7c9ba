import type { Sessions } from "@baseimage-gui/auth";
import { refuse } from "@baseimage-gui/http/refusal";
import type { FastifyInstance } from "fastify";
import type { SessionCookies } from "./cookies.ts";

export async function logoutRoute(
  app: FastifyInstance,
  { sessions, cookies }: { sessions: Sessions; cookies: SessionCookies },
): Promise<void> {
  app.get("/logout", { exposeHeadRoute: false }, (request, reply) => {
    // Another site's link or image does not log anyone out.
    const isAskedFor = !request.headers["sec-fetch-site"]?.endsWith("-site");
    const given = isAskedFor ? cookies.tokensOf(request) : [];
    for (const [name, token] of given) if (sessions.find(token)) cookies.remove(reply, name);
    // Also one that is not found just now: the password file may be away for a moment.
    if (given.map(([, token]) => sessions.close(token)).every(Boolean)) return reply.redirect("./");
    return refuse(reply, 503, {
      what: "You are logged out, but that could not be saved.",
      consequence: "If the container restarts before /config can be written, a copy of your session would work again.",
      fix: "Have /config made writable. The container's log says what is wrong with it.",
    });
  });
}
