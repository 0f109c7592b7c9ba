// The web server's login and the gateway's refuse in the same way.
import type { FastifyReply } from "fastify";
import type { Translate } from "./languages/index.ts";
import { askToWait, refuse, type Wording } from "./refusal.ts";

const notLoggedIn = (t: Translate): string => t("You are not logged in.");

export function refuseFields(reply: FastifyReply, limit: number): FastifyReply {
  const wording: Wording = (t) => ({
    what: t("The username or the password is empty, or longer than {limit} bytes.", { limit }),
    consequence: notLoggedIn(t),
    fix: t("Fill in both."),
  });
  return refuse(reply, 400, wording, { code: "badFields", values: { limit } });
}

export const refuseWhileBusy = (reply: FastifyReply): FastifyReply =>
  askToWait(
    reply,
    503,
    (t) => ({ what: t("Too many logins are being checked."), consequence: notLoggedIn(t) }),
    "loginsBusy",
  );

export const refuseGuess = (reply: FastifyReply): FastifyReply =>
  askToWait(reply, 429, (t) => ({ what: t("Too many failed logins."), consequence: notLoggedIn(t) }), "tooManyLogins");
