import { hash, timingSafeEqual } from "node:crypto";
import { GuessLimiter } from "@baseimage-gui/http/limits";
import { askToWait, REFUSED, refuse } from "@baseimage-gui/http/refusal";
import { TOKEN_HASH_VARIABLE } from "@baseimage-gui/protocol";
import type { FastifyReply, FastifyRequest } from "fastify";
import { logFailedLogin } from "../logs/index.ts";
import type { Check } from "./check.ts";

export function askForToken(reply: FastifyReply, wasWrong = false): FastifyReply {
  return refuse(reply.header("www-authenticate", "Bearer"), 401, (t) => ({
    what: wasWrong ? "The token is wrong." : t("This needs a session or the token."),
    consequence: t("The request was refused."),
    fix: t('Send the header "Authorization: Bearer" with the value of WEB_API_TOKEN.'),
  }));
}

/** Lets the token stand in for a login on the routes that `takesToken` names. They always need one or the other. */
export function withToken(checkLogin: Check | undefined, takesToken: (request: FastifyRequest) => boolean): Check {
  const known = Buffer.from(process.env[TOKEN_HASH_VARIABLE] ?? "", "hex");
  const guesses = new GuessLimiter((address) => logFailedLogin(address, "web"));
  return (request, reply) => {
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    const isNeeded = takesToken(request);
    if (!isNeeded || token === undefined || known.length === 0) {
      return checkLogin ? checkLogin(request, reply) : isNeeded ? askForToken(reply) : undefined;
    }
    const isRight = guesses.attemptNow(request.visitor.address, () =>
      timingSafeEqual(hash("sha256", token, "buffer"), known),
    );
    if (isRight) return void Object.assign(request.visitor, { via: "token" });
    if (isRight === false) return askForToken(reply, true);
    return askToWait(reply, 429, () => ({ what: "Too many wrong tokens.", consequence: REFUSED }));
  };
}
