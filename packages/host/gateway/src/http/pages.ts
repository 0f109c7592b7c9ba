// The gateway's own pages. They have no scripts.
import type { IncomingMessage, ServerResponse } from "node:http";
import { type Explanation, explain } from "@baseimage-gui/errors";
import { asHtml, STYLE } from "@baseimage-gui/http/refusal";
import type { FastifyReply } from "fastify";
import type { App } from "../options.ts";

export const HEADERS = {
  "content-security-policy":
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};
const HTML = "text/html; charset=utf-8";
const LOG_CHARACTERS = 4000;

const MORE_STYLE = `label,input{display:block;width:100%;box-sizing:border-box}label{margin:1rem 0}
input,button,.button{font:inherit;padding:.5rem .9rem;border-radius:.5rem;border:1px solid #8889}
button,.button{display:inline-block;background:#2058d6;color:#fff;border-color:transparent;text-decoration:none;cursor:pointer}
.quiet{background:none;color:inherit;border-color:#8889}.narrow{max-width:20rem;margin:auto}
ul{display:grid;grid-template-columns:repeat(auto-fill,minmax(9rem,1fr));gap:1rem;padding:0;list-style:none;margin:1.5rem 0}
li a{display:grid;justify-items:center;gap:.5rem;padding:1.2rem .5rem;border-radius:.8rem;background:#8882;color:inherit;text-decoration:none;text-align:center}
li a:hover{background:#8884}.icon{width:64px;height:64px;font-size:2.5rem;line-height:64px}
pre{font-size:.8rem;white-space:pre-wrap;background:#8882;padding:.8rem;border-radius:.5rem}progress{width:100%}
html{background:light-dark(#fff,#121212)}[role=alert]{color:light-dark(#b3261e,#ffb4ab)}`;

const page = (title: string, body: string, head = ""): string => `<!doctype html>
<html lang="en"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">${head}
<title>${asHtml(title)}</title><style>${STYLE}${MORE_STYLE}</style>
<main>${body}</main></html>
`;

const LOG_OUT = `<form method="post" action="/logout"><button class="quiet">Log out</button></form>`;
const iconOf = ({ icon, name = "" }: App): string =>
  icon
    ? `<img class="icon" alt="" src="${asHtml(icon)}">`
    : `<span class="icon" aria-hidden="true">${asHtml([...name][0] ?? "")}</span>`;

export const loginPage = (next: string, name = "", problem = ""): string =>
  page(
    "Log in",
    `<form class="narrow" method="post" action="/login"><h1>Log in</h1>${problem && `<p role="alert">${asHtml(problem)}</p>`}
<input type="hidden" name="next" value="${asHtml(next)}">
<label>Username<input name="username" value="${asHtml(name)}" autocomplete="username" autocapitalize="off" required ${name ? "" : "autofocus"}></label>
<label>Password<input name="password" type="password" autocomplete="current-password" required ${name ? "autofocus" : ""}></label>
<button>Log in</button></form>`,
  );

export function choicePage(user: string, apps: App[]): string {
  const items = apps.map(
    (app) => `<li><a href="/open/${app.id}">${iconOf(app)}<span translate="no">${asHtml(app.name ?? "")}</span></a>`,
  );
  return page(
    "Your desktops",
    `<h1>Your desktops</h1><p>You are <bdi translate="no">${asHtml(user)}</bdi>.</p><ul>${items.join("")}</ul>${LOG_OUT}`,
  );
}

/** It asks again at once. The answer comes when there is news, and the browser shows this until then. */
export const progressPage = (app: App, stage: string, next: string): string =>
  page(
    `Starting ${app.name}…`,
    `${iconOf(app)}<h1>Starting ${asHtml(app.name ?? "")}…</h1><progress aria-label="Starting"></progress><p role="status">${asHtml(stage)}</p>`,
    `<meta http-equiv="refresh" content="0; url=${asHtml(next)}">`,
  );

export function noticePage(
  { what, consequence, fix }: Explanation,
  action?: { label: string; url: string; isLoggedIn?: boolean },
  output = "",
): string {
  const lines = output
    .slice(-LOG_CHARACTERS)
    .replace(/[^\P{Cc}\n]/gu, "")
    .trim();
  return page(
    what,
    `<h1>${asHtml(what)}</h1><p>${asHtml(consequence)} ${asHtml(fix)}</p>
${action ? `<p><a class="button" href="${asHtml(action.url)}">${asHtml(action.label)}</a></p>` : ""}${action?.isLoggedIn ? LOG_OUT : ""}${lines && `<pre translate="no">${asHtml(lines)}</pre>`}`,
  );
}

export const sendPage = (reply: FastifyReply, status: number, html: string): FastifyReply =>
  reply.code(status).type(HTML).send(html);

/** Says why: as a page to a person, and as `{ message }` to a program. */
export function turnAway(
  { headers }: IncomingMessage,
  response: ServerResponse,
  status: number,
  explanation: Explanation,
): void {
  if (response.headersSent) return void response.destroy();
  const isPerson = headers.accept?.includes("text/html");
  response.writeHead(status, { ...HEADERS, "content-type": isPerson ? HTML : "application/json" });
  response.end(isPerson ? noticePage(explanation) : JSON.stringify({ message: explain(explanation) }));
}
