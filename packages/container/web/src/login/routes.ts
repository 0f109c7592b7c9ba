import { FIELD_BYTES } from "@baseimage-gui/accounts/rules";
import { type Accounts, type Sessions, Verifier } from "@baseimage-gui/auth";
import { GuessLimiter } from "@baseimage-gui/http/limits";
import { askToWait, refuse } from "@baseimage-gui/http/refusal";
import type { FastifyInstance, FastifyReply } from "fastify";
import { logFailedLogin } from "../logs/index.ts";
import { counters } from "../monitoring/activity.ts";
import type { LoginCookies } from "./cookies.ts";

export interface Login {
  accounts: Accounts;
  sessions: Sessions;
  cookies: LoginCookies;
}

const FORM_LIMIT = 4096;
const consequence = "You are not logged in.";

const wantsJson = ({ request }: FastifyReply): boolean => request.headers.accept?.includes("application/json") ?? false;

export async function loginRoutes(app: FastifyInstance, { accounts, sessions, cookies }: Login): Promise<void> {
  const verifier = new Verifier();
  const guesses = new GuessLimiter((address) => logFailedLogin(address, "web"));

  app.removeAllContentTypeParsers();
  app.addContentTypeParser("application/x-www-form-urlencoded", { parseAs: "string" }, (_request, body, done) =>
    done(null, new URLSearchParams(body as string)),
  );

  app.get("/login", (_request, reply) => reply.redirect("login/"));

  app.get<{ Querystring: { cookie?: string } }>("/login/state", ({ query }, reply) => {
    const gotCookie = query.cookie === undefined ? undefined : cookies.tryOut(reply);
    return reply.header("cache-control", "no-store").send({ hasUsers: !accounts.isEmpty, gotCookie });
  });

  app.route({
    method: ["GET", "PUT", "PATCH", "DELETE", "OPTIONS"],
    url: "/login/login",
    handler: (_request, reply) => reply.code(405).header("allow", "POST").send(),
  });

  app.post<{ Body?: URLSearchParams }>("/login/login", { bodyLimit: FORM_LIMIT }, async ({ body, visitor }, reply) => {
    const [name, password] = [body?.get("username")?.trim() ?? "", body?.get("password") ?? ""];
    if ([name, password].some((field) => field === "" || Buffer.byteLength(field) > FIELD_BYTES)) {
      const what = `The username or the password is empty, or longer than ${FIELD_BYTES} bytes.`;
      return refuse(reply, 400, { what, consequence, fix: "Fill in both." });
    }
    if (verifier.isFull) return askToWait(reply, 503, "Too many logins are being checked.", consequence);

    const isRight = await guesses.attempt(visitor.address, async () => {
      const credential = await accounts.verify(name, password, verifier.matches);
      if (credential) cookies.giveSession(reply, sessions.open(name, credential));
      return credential !== undefined;
    });
    if (isRight === undefined) return askToWait(reply, 429, "Too many failed logins.", consequence);
    if (isRight) {
      visitor.user = name;
      counters.logins++;
      const location = `..${cookies.takeReturnUrl(reply)}`;
      return wantsJson(reply) ? { location } : reply.redirect(location);
    }
    if (wantsJson(reply)) return reply.code(401).send({ message: "Incorrect username or password." });
    cookies.reportWrongPassword(reply);
    return reply.redirect("./");
  });
}
