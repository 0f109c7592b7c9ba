import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { inEnglish, type Translate, translatorFor } from "@baseimage-gui/http/languages";
import { asHtml } from "@baseimage-gui/http/refusal";
import { PAGE_FOLDER } from "@baseimage-gui/protocol";
import type { FastifyReply } from "fastify";
import { customLinks } from "./custom-files.ts";

interface Look {
  title: string;
  /** Of the application. */
  name: string;
  isDark: boolean;
}

/** The name and the theme are in the page itself, so that it is right before any script has run. */
function dress(html: string, { title, name, isDark }: Look): string {
  const text = title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const tags = `<title>${text}</title><meta name="application-name" content="${asHtml(name)}" />`;
  const titled = html.replace("<title></title>", () => tags);
  return isDark ? titled.replace("<html", '<html data-theme="dark"') : titled;
}

const fallbacksIn = (t: Translate): string[] => [
  t("This page needs JavaScript to show the application."),
  t("Logging in needs JavaScript and cookies."),
  t("In a frame with a sandbox, that takes allow-scripts, allow-forms and allow-same-origin."),
];

/** Translates what a page says when its script does not run. */
function translateFallbacks(html: string, t: Translate): string {
  if (t.language === "en") return html;
  const translated = fallbacksIn(t).map((text) => `<span lang="${t.language}">${asHtml(text)}</span>`);
  return fallbacksIn(inEnglish).reduce((page, text, at) => page.replace(text, () => translated[at] as string), html);
}

/** For content that a browser may keep, but must ask about each time. */
export function sendFresh(reply: FastifyReply, type: string, content: string): FastifyReply {
  const tag = `"${createHash("sha256").update(content).digest("base64url").slice(0, 22)}"`;
  reply.headers({ ETag: tag, "Cache-Control": "no-cache" });
  if (reply.request.headers["if-none-match"]?.includes(tag)) return reply.code(304).send();
  return reply.type(`${type}; charset=utf-8`).send(content);
}

/** It is read each time, because downstream images edit it, some of them at start. */
export async function sendDocument(reply: FastifyReply, file: string, look: Look): Promise<FastifyReply> {
  const path = `${PAGE_FOLDER}/${file}`;
  const html = (await readFile(path, "utf8")).replace("</head>", (end) => customLinks(dirname(path)) + end);
  return sendFresh(reply, "text/html", translateFallbacks(dress(html, look), translatorFor(reply.request)));
}
