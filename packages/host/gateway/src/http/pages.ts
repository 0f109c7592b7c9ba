// The gateway's own pages. They have no scripts.
import type { IncomingMessage, ServerResponse } from "node:http";
import { explain } from "@baseimage-gui/errors";
import { inEnglish, keepLanguage, type Translate, translatorFor } from "@baseimage-gui/http/languages";
import { asHtml, STYLE, type Wording, wantsPage } from "@baseimage-gui/http/refusal";
import type { Refusal } from "@baseimage-gui/protocol";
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

/** Writes a page for this request: in its language, and with links that keep its `lang`. */
export type Page = (t: Translate, link: (target: string) => string) => string;

const frame = (t: Translate, title: string, body: string, head = ""): string => `<!doctype html>
<html lang="${t.language}"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">${head}
<title>${asHtml(title)}</title><style>${STYLE}${MORE_STYLE}</style>
<main>${body}</main></html>
`;

const logOutButton: Page = (t, link) =>
  `<form method="post" action="${link("/logout")}"><button class="quiet">${asHtml(t("Log out"))}</button></form>`;
const iconOf = ({ icon, name = "" }: App): string =>
  icon
    ? `<img class="icon" alt="" src="${asHtml(icon)}">`
    : `<span class="icon" aria-hidden="true">${asHtml([...name][0] ?? "")}</span>`;

export const loginPage =
  (next: string, name: string, problem?: (t: Translate) => string): Page =>
  (t, link) =>
    frame(
      t,
      t("Log in"),
      `<form class="narrow" method="post" action="${link("/login")}"><h1>${asHtml(t("Log in"))}</h1>${problem ? `<p role="alert">${asHtml(problem(t))}</p>` : ""}
<input type="hidden" name="next" value="${asHtml(next)}">
<label>${asHtml(t("Username"))}<input name="username" value="${asHtml(name)}" autocomplete="username" autocapitalize="off" required ${name ? "" : "autofocus"}></label>
<label>${asHtml(t("Password"))}<input name="password" type="password" autocomplete="current-password" required ${name ? "autofocus" : ""}></label>
<button>${asHtml(t("Log in"))}</button></form>`,
    );

export function choicePage(user: string, apps: App[]): Page {
  return (t, link) => {
    const items = apps.map(
      (app) =>
        `<li><a href="${link(`/open/${app.id}`)}">${iconOf(app)}<span translate="no">${asHtml(app.name ?? "")}</span></a>`,
    );
    const who = asHtml(t("You are {name}.")).replace("{name}", () => `<bdi translate="no">${asHtml(user)}</bdi>`);
    const title = t("Your desktops");
    return frame(t, title, `<h1>${asHtml(title)}</h1><p>${who}</p><ul>${items.join("")}</ul>${logOutButton(t, link)}`);
  };
}

/** It asks again at once. The answer comes when there is news, and the browser shows this until then. */
export function progressPage(app: App, stage: (t: Translate) => string, next: string): Page {
  return (t, link) => {
    const title = t("Starting {name}…", { name: app.name ?? "" });
    return frame(
      t,
      title,
      `${iconOf(app)}<h1>${asHtml(title)}</h1><progress aria-label="${asHtml(title)}"></progress><p role="status">${asHtml(stage(t))}</p>`,
      `<meta http-equiv="refresh" content="0; url=${link(next)}">`,
    );
  };
}

export function noticePage(
  wording: Wording,
  action?: { label(t: Translate): string; url: string; isLoggedIn?: boolean },
  output = "",
): Page {
  const lines = output
    .slice(-LOG_CHARACTERS)
    .replace(/[^\P{Cc}\n]/gu, "")
    .trim();
  return (t, link) => {
    const { what, consequence, fix } = wording(t);
    return frame(
      t,
      what,
      `<h1>${asHtml(what)}</h1><p>${asHtml(consequence)} ${asHtml(fix)}</p>
${action ? `<p><a class="button" href="${link(action.url)}">${asHtml(action.label(t))}</a></p>` : ""}${action?.isLoggedIn ? logOutButton(t, link) : ""}${lines && `<pre translate="no">${asHtml(lines)}</pre>`}`,
    );
  };
}

const write = (page: Page, request: IncomingMessage): string =>
  page(translatorFor(request), (target) => asHtml(keepLanguage(target, request.url)));

export const sendPage = (reply: FastifyReply, status: number, page: Page): FastifyReply =>
  reply.code(status).type(HTML).send(write(page, reply.request.raw));

/** Says why: as a page to a person, and as `{ message }` to a program. A desktop's page goes by `refusal`. */
export function turnAway(
  request: IncomingMessage,
  response: ServerResponse,
  status: number,
  wording: Wording,
  refusal?: Refusal,
): void {
  if (response.headersSent) return void response.destroy();
  const isPerson = wantsPage(request);
  response.writeHead(status, { ...HEADERS, "content-type": isPerson ? HTML : "application/json" });
  response.end(
    isPerson
      ? write(noticePage(wording), request)
      : JSON.stringify({ message: explain(wording(inEnglish)), ...refusal }),
  );
}
