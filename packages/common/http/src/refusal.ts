import { type Explanation, explain } from "@baseimage-gui/errors";
import type { FastifyReply } from "fastify";
import { GUESS_INTERVAL_SECONDS } from "./limits.ts";

export const REFUSED = "The request was refused.";
export const NOTHING_DONE = "Nothing was done.";

export const STYLE =
  ":root{color-scheme:light dark}body{font:16px/1.55 system-ui,sans-serif;max-width:36rem;margin:16vh auto;padding:0 1.5rem;overflow-wrap:anywhere}h1{font-size:1.4rem;line-height:1.3}";

export const asHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** Says why: as a page to a person, and as `{ message }` to a program. */
export function refuse(reply: FastifyReply, status: number, explanation: Explanation): FastifyReply {
  reply.code(status);
  if (!reply.request.headers.accept?.includes("text/html")) return reply.send({ message: explain(explanation) });
  const [what, consequence, fix] = [explanation.what, explanation.consequence, explanation.fix].map(asHtml);
  return reply.type("text/html; charset=utf-8").send(`<!doctype html>
<html lang="en"><meta name="viewport" content="width=device-width"><title>${what}</title><style>${STYLE}</style>
<main><h1>${what}</h1><p>${consequence}</p><p>${fix}</p></main></html>
`);
}

/** For a client that may guess again soon. */
export function askToWait(reply: FastifyReply, status: number, what: string, consequence: string): FastifyReply {
  const fix = `Wait ${GUESS_INTERVAL_SECONDS} seconds, and try again.`;
  return refuse(reply.header("retry-after", GUESS_INTERVAL_SECONDS), status, { what, consequence, fix });
}

export const SESSION_ENDED: Explanation = {
  what: "Your session ended while this request was under way.",
  consequence: REFUSED,
  fix: "Log in again.",
};
