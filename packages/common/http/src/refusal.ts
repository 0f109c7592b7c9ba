import type { IncomingMessage } from "node:http";
import { type Explanation, explain } from "@baseimage-gui/errors";
import type { Refusal } from "@baseimage-gui/protocol";
import type { FastifyReply } from "fastify";
import { inEnglish, type Translate, translatorFor } from "./languages/index.ts";
import { GUESS_INTERVAL_SECONDS } from "./limits.ts";

export const REFUSED = "The request was refused.";
export const NOTHING_DONE = "Nothing was done.";

export const STYLE =
  ":root{color-scheme:light dark}body{font:16px/1.55 system-ui,sans-serif;max-width:36rem;margin:16vh auto;padding:0 1.5rem;overflow-wrap:anywhere}h1{font-size:1.4rem;line-height:1.3}";

export const asHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** An explanation that a person may read, and that is therefore given in their language. */
export type Wording = (t: Translate) => Explanation;

export const wantsPage = ({ headers }: Pick<IncomingMessage, "headers">): boolean =>
  headers.accept?.includes("text/html") ?? false;

/**
 * Says why: as a page to a person, and as `{ message }` to a program. Our own page goes by `refusal`. A plain
 * explanation is for what only programs meet.
 */
export function refuse(
  reply: FastifyReply,
  status: number,
  why: Wording | Explanation,
  refusal?: Refusal,
): FastifyReply {
  const t = typeof why === "function" && wantsPage(reply.request) ? translatorFor(reply.request) : inEnglish;
  const explanation = typeof why === "function" ? why(t) : why;
  reply.code(status);
  if (!wantsPage(reply.request)) return reply.send({ message: explain(explanation), ...refusal });
  const [what, consequence, fix] = [explanation.what, explanation.consequence, explanation.fix].map(asHtml);
  return reply.type("text/html; charset=utf-8").send(`<!doctype html>
<html lang="${t.language}"><meta name="viewport" content="width=device-width"><title>${what}</title><style>${STYLE}</style>
<main><h1>${what}</h1><p>${consequence}</p><p>${fix}</p></main></html>
`);
}

/** For a client that may guess again soon. */
export function askToWait(
  reply: FastifyReply,
  status: number,
  why: (t: Translate) => Omit<Explanation, "fix">,
  code?: Refusal["code"],
): FastifyReply {
  const values = { seconds: GUESS_INTERVAL_SECONDS };
  const wording: Wording = (t) => ({ ...why(t), fix: t("Wait {seconds} seconds, and try again.", values) });
  return refuse(reply.header("retry-after", values.seconds), status, wording, code && { code, values });
}

export const SESSION_ENDED: Explanation = {
  what: "Your session ended while this request was under way.",
  consequence: REFUSED,
  fix: "Log in again.",
};
