import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { PAGE_FOLDER } from "@baseimage-gui/protocol";
import type { FastifyReply } from "fastify";
import { customLinks } from "./custom-files.ts";

interface Look {
  title: string;
  isDark: boolean;
}

/** The name and the theme are in the page itself, so that it is right before any script has run. */
function dress(html: string, { title, isDark }: Look): string {
  const text = title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const titled = html.replace("<title></title>", () => `<title>${text}</title>`);
  return isDark ? titled.replace("<html", '<html data-theme="dark"') : titled;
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
  return sendFresh(reply, "text/html", dress(html, look));
}
