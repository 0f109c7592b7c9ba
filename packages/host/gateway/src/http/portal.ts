// The gateway's own host: logging in and out, choosing a desktop, and waiting for it.
import { createHash, timingSafeEqual } from "node:crypto";
import { quote } from "@baseimage-gui/errors";
import { keepLanguage, type Translate } from "@baseimage-gui/http/languages";
import { REFUSED, refuse } from "@baseimage-gui/http/refusal";
import fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import { setCookie } from "../login/cookies.ts";
import type { Admit } from "../login/method.ts";
import type { Session } from "../login/sessions.ts";
import { desktopId } from "../names.ts";
import type { App } from "../options.ts";
import { counters, explanationOf, log, wordingOf } from "../report.ts";
import { type Context, ENTER_PATH, FROM_ELSEWHERE, isFromElsewhere, originOf } from "./context.ts";
import { explainEnd, explainLogout } from "./notices.ts";
import { choicePage, HEADERS, noticePage, progressPage, sendPage } from "./pages.ts";

const FORM_LIMIT = 4096;
const TICKET_MS = 60_000;
/** Most starts take less than the first time, and then need no page. The second is within any proxy's patience. */
const [FIRST_WAIT_MS, WAIT_MS] = [1500, 3000];
/** A desktop that has just ended is not started unasked, which could go on for ever. */
const JUST_ENDED_MS = 10_000;

/** A page of the portal's own. Its query is the desktop's page's parameters. */
const safeNext = (next: unknown): string =>
  /^\/(open\/[a-z\d-]+)?(\?[!-~]{0,1000})?$/.test(`${next}`) ? `${next}` : "/";

function addMonitoring(app: FastifyInstance, { metrics }: Context): void {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  const token = process.env.GATEWAY_METRICS_TOKEN?.trim();
  // A restart would not bring the engine back, and open desktops go on without it.
  app.get("/healthz", async () => "ok\n");
  app.get("/metrics", ({ headers }, reply) => {
    const given = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1] ?? "";
    if (token && timingSafeEqual(digest(given), digest(token)))
      return reply.type("text/plain; version=0.0.4; charset=utf-8").send(metrics());
    const fix = 'Set GATEWAY_METRICS_TOKEN, and send it in the header "Authorization: Bearer".';
    return refuse(reply.header("www-authenticate", "Bearer"), 401, {
      what: "This needs the token.",
      consequence: REFUSED,
      fix,
    });
  });
}

export async function createPortal(context: Context): Promise<FastifyInstance> {
  const { options, apps, backend, desktops, keys, method, sessions } = context;
  const app = fastify({ bodyLimit: FORM_LIMIT, exposeHeadRoutes: false });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("application/x-www-form-urlencoded", { parseAs: "string" }, (_, body, done) =>
    done(null, new URLSearchParams(body as string)),
  );
  app.decorateRequest("visitor");
  app.addHook("onRequest", async (request, reply) => {
    request.visitor = context.proxies.describe(request.raw);
    reply.headers(HEADERS);
    if (isFromElsewhere(request.raw, context.portal().origin)) return refuse(reply, 403, FROM_ELSEWHERE);
  });
  app.setNotFoundHandler((_, reply) =>
    refuse(reply, 404, (t) => ({
      what: t("There is no such page."),
      consequence: t("The request was refused."),
      fix: t("Open {address}", { address: context.portal().href }),
    })),
  );
  app.setErrorHandler((error: FastifyError, _, reply) =>
    error.code?.startsWith("FST_") ? reply.send(error) : refuse(reply, 503, wordingOf(error)),
  );

  async function logIn(reply: FastifyReply, user: string, credential: string): Promise<Session> {
    const session = sessions.begin(user, credential);
    counters.logins++;
    log(`${quote(user)} has logged in from ${reply.request.visitor.address}.`);
    reply.header("set-cookie", await sessions.cookieFor("portal", session, reply.request.raw));
    return session;
  }
  const admit: Admit = async (reply, user, credential, next) => {
    await logIn(reply, user, credential);
    return reply.redirect(safeNext(next), 303);
  };

  async function sessionOf({ raw, visitor }: FastifyRequest, reply: FastifyReply): Promise<Session | undefined> {
    const session = await sessions.find("portal", raw);
    if (!method.userIn) return session;
    const user = method.userIn(raw, visitor);
    if (user === undefined) return undefined;
    return session?.user === user ? session : logIn(reply, user, method.credentialOf(user) as string);
  }

  const meet = async (request: FastifyRequest, reply: FastifyReply, next: string): Promise<FastifyReply> =>
    method.meet(request, reply, next, await sessions.endingFor("portal", request.raw));

  async function open(
    request: FastifyRequest,
    reply: FastifyReply,
    session: Session,
    chosen: App,
  ): Promise<FastifyReply> {
    const desktop = { id: desktopId(options.name, session.user, chosen.id), user: session.user, app: chosen.id };
    const { search } = new URL(request.url, context.portal());
    // What follows our own word is for the desktop's page, however many pages come before that.
    const [, mode, rest = ""] = /^\??(?:(look|again)(?:&|$))?(.*)/.exec(search) ?? [];
    const addressFor = (next: string): string => `/open/${chosen.id}?${next}${rest && `&${rest}`}`;
    const again = { label: (t: Translate) => t("Start it again"), url: addressFor("again"), isLoggedIn: true };
    try {
      if (mode !== "look") {
        const state = await backend.stateOf(desktop.id);
        const hasJustEnded = state.name === "ended" && Date.now() - state.at < JUST_ENDED_MS;
        if (state.name !== "running" && (mode === "again" || !hasJustEnded)) desktops.start(desktop, chosen.image);
      }
      const progress = await desktops.follow(desktop, mode === "look" ? WAIT_MS : FIRST_WAIT_MS);
      if (progress.name === "starting")
        return sendPage(reply, 202, progressPage(chosen, progress.stage, addressFor("look")));
      if (progress.name === "ready") {
        const parameters = rest && `?${rest}`;
        const ticket = await keys.seal(`ticket ${desktop.id}`, { session, parameters }, Date.now() + TICKET_MS);
        return reply.redirect(`${originOf(context, desktop.id)}${ENTER_PATH}?${ticket}`);
      }
      const hasFailed = progress.name === "ended" && progress.status !== 0;
      const output = hasFailed ? await backend.logOf(desktop.id) : "";
      return sendPage(
        reply,
        hasFailed || progress.name === "stuck" ? 502 : 200,
        noticePage(explainEnd(chosen, progress), again, output),
      );
    } catch (error) {
      return sendPage(reply, 503, noticePage(wordingOf(error), { ...again, label: (t) => t("Try again") }));
    }
  }

  method.addRoutes?.(app, admit);
  addMonitoring(app, context);
  app.get("/", async (request, reply) => {
    const [only] = apps.length === 1 ? apps : [];
    const session = await sessionOf(request, reply);
    if (!session)
      return meet(request, reply, only ? `/open/${only.id}${request.url.slice(1)}` : keepLanguage("/", request.url));
    return only ? open(request, reply, session, only) : sendPage(reply, 200, choicePage(session.user, apps));
  });
  app.get<{ Params: { id: string } }>("/open/:id", async (request, reply) => {
    const chosen = apps.find(({ id }) => id === request.params.id);
    if (!chosen) return reply.callNotFound();
    const session = await sessionOf(request, reply);
    return session ? open(request, reply, session, chosen) : meet(request, reply, safeNext(request.url));
  });
  app.post("/logout", async (request, reply) => {
    const session = await sessions.find("portal", request.raw);
    reply.header("set-cookie", setCookie(request.raw, "session", "", 0));
    return reply.redirect(keepLanguage(session ? await logOut(context, session) : "/logged-out", request.url), 303);
  });
  app.get<{ Querystring: { unsaved?: string } }>("/logged-out", async ({ query, raw }, reply) => {
    // After a logout on a desktop's host, this cookie would have the login say that it happened elsewhere.
    if (await sessions.endingFor("portal", raw)) reply.header("set-cookie", setCookie(raw, "session", "", 0));
    const wording = explainLogout(query.unsaved === undefined);
    return sendPage(reply, 200, noticePage(wording, { label: (t) => t("Log in"), url: "/" }));
  });
  await app.ready();
  return app;
}

/** Resolves with the path of the page that says how it went. */
export function logOut({ sessions }: Context, session: Session): Promise<string> {
  log(`${quote(session.user)} has logged out.`);
  return sessions.end(session).then(
    () => "/logged-out",
    (error) => explanationOf(error) && "/logged-out?unsaved",
  );
}
