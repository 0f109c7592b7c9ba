import { FIELD_BYTES } from "@baseimage-gui/accounts/rules";
import { type Accounts, type Sessions, Verifier } from "@baseimage-gui/auth";
import { keepLanguage } from "@baseimage-gui/http/languages";
import { GuessLimiter } from "@baseimage-gui/http/limits";
import { refuseFields, refuseGuess, refuseWhileBusy } from "@baseimage-gui/http/login-refusals";
import type { Refusal } from "@baseimage-gui/protocol";
import type { FastifyInstance, FastifyReply } from "fastify";
import { logFailedLogin } from "../logs/index.ts";
import { counters } from "../monitoring/activity.ts";
import type { LoginCookies } from "./cookies.ts";
import type { Guests } from "./guests.ts";
import { endAllHeld, endingFor } from "./held-sessions.ts";

export interface Login {
  accounts: Accounts;
  sessions: Sessions;
  cookies: LoginCookies;
  guests(): Guests;
}

const FORM_LIMIT = 4096;
const WRONG_LOGIN: Refusal = { code: "wrongLogin" };

const wantsJson = ({ request }: FastifyReply): boolean => request.headers.accept?.includes("application/json") ?? false;

export async function loginRoutes(app: FastifyInstance, login: Login): Promise<void> {
  const { accounts, sessions, cookies } = login;
  const verifier = new Verifier();
  const guesses = new GuessLimiter((address) => logFailedLogin(address, "web"));

  app.removeAllContentTypeParsers();
  app.addContentTypeParser("application/x-www-form-urlencoded", { parseAs: "string" }, (_request, body, done) =>
    done(null, new URLSearchParams(body as string)),
  );

  app.get("/login", ({ url }, reply) => reply.redirect(keepLanguage("login/", url)));

  app.get<{ Querystring: { cookie?: string } }>("/login/state", (request, reply) => {
    const gotCookie = request.query.cookie === undefined ? undefined : cookies.tryOut(reply);
    const state = { hasUsers: !accounts.isEmpty, gotCookie, ending: endingFor(request, login) };
    return reply.header("cache-control", "no-store").send(state);
  });

  app.route({
    method: ["GET", "PUT", "PATCH", "DELETE", "OPTIONS"],
    url: "/login/login",
    handler: (_request, reply) => reply.code(405).header("allow", "POST").send(),
  });

  app.post<{ Body?: URLSearchParams }>("/login/login", { bodyLimit: FORM_LIMIT }, async ({ body, visitor }, reply) => {
    const [name, password] = [body?.get("username")?.trim() ?? "", body?.get("password") ?? ""];
    if ([name, password].some((field) => field === "" || Buffer.byteLength(field) > FIELD_BYTES))
      return refuseFields(reply, FIELD_BYTES);
    if (verifier.isFull) return refuseWhileBusy(reply);

    const isRight = await guesses.attempt(visitor.address, async () => {
      const credential = await accounts.verify(name, password, verifier.matches);
      if (!credential) return false;
      // The new cookies overwrite the old, whose sockets no logout could then find.
      endAllHeld(reply, login, "replaced");
      cookies.giveSession(reply, sessions.open(name, credential));
      return true;
    });
    if (isRight === undefined) return refuseGuess(reply);
    if (isRight) {
      visitor.user = name;
      counters.logins++;
      const location = `..${cookies.takeReturnUrl(reply)}`;
      return wantsJson(reply) ? { location } : reply.redirect(location);
    }
    if (wantsJson(reply)) return reply.code(401).send({ message: "Incorrect username or password.", ...WRONG_LOGIN });
    cookies.reportWrongPassword(reply);
    return reply.redirect("./");
  });
}
