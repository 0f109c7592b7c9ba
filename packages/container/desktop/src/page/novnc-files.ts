// The original image's page is noVNC's, and packagers patch it. Ours has none of its files.
import { existsSync, statSync } from "node:fs";
import { ExplainedError } from "@baseimage-gui/errors";
import { listFolder } from "@baseimage-gui/files";
import { CUSTOM_FOLDER, PAGE_FOLDER } from "@baseimage-gui/protocol";
import { isSingledOut, textOf } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

const INDEX = `${PAGE_FOLDER}/index.html`;
const fix = `Put a script or a style sheet of your own in ${PAGE_FOLDER}/${CUSTOM_FOLDER}/, from where the page loads every .js and .css file. A script adds a button with desktop.addButton({ label, onClick }).`;

/** Where noVNC has its code. Icons and other pictures are in app/images. */
const FOLDERS = ["app", "app/styles", "app/locale", "core", "core/input", "core/util", "core/decoders"];
/** Other files in app/ and app/styles/ are the image's own, which its index.html may load. */
const NOVNC_FILE = /\/(core\/.+|locale\/.+|(ui|webutil|localization|error-handler)\.js|(base|constants|input)\.css)$/;

function isChanged(path: string): boolean {
  const text = textOf(path);
  return !text.startsWith("# Built in") || /^(?!# |$)/m.test(text) || isSingledOut(path);
}

function findNoVncFile(html: string): string | undefined {
  if (/\bid=["']?noVNC_|\bapp\/ui\.js/.test(html) && !html.includes('id="page"')) return INDEX;
  return FOLDERS.flatMap((folder) =>
    listFolder(`${PAGE_FOLDER}/${folder}`)
      .filter((entry) => !entry.isDirectory() && !entry.name.startsWith("."))
      .map(({ name }) => `${PAGE_FOLDER}/${folder}/${name}`),
  ).find((path) => NOVNC_FILE.test(path) && isChanged(path));
}

function warnOfUnreadableFiles({ user, log }: DesktopContext, folder: string): void {
  if (!existsSync(folder)) return;
  for (const path of [folder, ...listFolder(folder).map(({ name }) => `${folder}/${name}`)]) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (stats.mode & 0o004 || stats.uid === user.uid || (stats.mode & 0o040 && stats.gid === user.gid)))
      continue;
    const what = `${path} cannot be read by the web server.`;
    log.warn({
      what,
      consequence: "The page goes without it.",
      fix: `Run "chmod -R a+rX ${folder}" in the Dockerfile.`,
    });
  }
}

export function checkPageFiles(context: DesktopContext): void {
  const html = textOf(INDEX).replace(/<!--.*?-->/gs, "");
  const path = findNoVncFile(html);
  if (path) {
    throw new ExplainedError({
      what: `${path} ${path === INDEX ? "is noVNC's page" : "has been edited or added, and belongs to noVNC's page"}, but this image has a page of its own.`,
      consequence: `The container has not started, because ${path === INDEX ? "that page cannot work here" : "the change would be ignored"}.`,
      fix: `Leave ${path} as it is. ${fix}`,
    });
  }
  if (/<script(?![^>]*\b(src=|type=["']?application\/))[^>]*>|<script[^>]*\bsrc=["']?(https?:)?\/\//i.test(html)) {
    const what = `${INDEX} has a script that is written into it, or comes from another site.`;
    context.log.warn({ what, consequence: "The page's security policy keeps browsers from running it.", fix });
  }
  for (const page of [PAGE_FOLDER, `${PAGE_FOLDER}/login`]) warnOfUnreadableFiles(context, `${page}/${CUSTOM_FOLDER}`);
}
