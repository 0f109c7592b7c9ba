import { keepLanguage } from "@baseimage-gui/http/languages";
import { refuse, type Wording } from "@baseimage-gui/http/refusal";
import type { FastifyInstance } from "fastify";
import { endAllHeld, type Holdings } from "./held-sessions.ts";

const UNSAVED: Wording = (t) => ({
  what: t("You are logged out, but that could not be saved."),
  consequence: t("If the container restarts before /config can be written, a copy of your session would work again."),
  fix: t("Have /config made writable. The container's log says what is wrong with it."),
});

export async function logoutRoute(app: FastifyInstance, holdings: Holdings): Promise<void> {
  app.get("/logout", { exposeHeadRoute: false }, ({ headers, url }, reply) => {
    // Another site's link or image does not log anyone out.
    const isAskedFor = !headers["sec-fetch-site"]?.endsWith("-site");
    if (!isAskedFor || endAllHeld(reply, holdings, "loggedOut")) return reply.redirect(keepLanguage("./", url));
    return refuse(reply, 503, UNSAVED, { code: "logoutUnsaved" });
  });
}
