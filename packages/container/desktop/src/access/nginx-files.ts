// The original image's web server is nginx, and packagers configure it. Ours is not, and must not pretend to obey.
import { existsSync, lstatSync, mkdirSync, renameSync } from "node:fs";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { isMountPoint, listFolder, writeFileAtomically } from "@baseimage-gui/files";
import { findPlantedLink, isSingledOut, textOf, tryTo } from "@baseimage-gui/supervisor";
import type { DesktopContext } from "../context.ts";

/** /var/tmp leads there. The original image writes these anew at every start, so a volume has old ones. */
const GENERATED = "/config/var/tmp/nginx";
const LISTEN_FILE = `${GENERATED}/listen.conf`;
const SHIPPED = "/opt/base/etc/nginx";
export const IGNORED =
  "The container has not started, because it would ignore that, and might be less protected than you meant.";
export const PROXY = "Do it in a reverse proxy in front of the container, or in an nginx of your own on another port.";

const WAYS: [RegExp, string][] = [
  [
    /\bauth_(basic|request)/,
    "Set WEB_AUTHENTICATION=1 and put the accounts in /config/webauth-htpasswd, which has the same format; for single sign-on, see WEB_AUTHENTICATION_PROXY_HEADER.",
  ],
  [/\bssl_(certificate|protocols|ciphers)/, "Set SECURE_CONNECTION=1, and put your certificates in /config/certs."],
  [/\blisten\s/, "Use WEB_LISTENING_PORT, WEB_LOCALHOST_ONLY and their VNC_ counterparts."],
  [/X-Frame-Options|frame-ancestors/i, "Use WEB_FRAME_ANCESTORS."],
  [/\b(set_real_ip_from|real_ip_header)/, "Use WEB_TRUSTED_PROXIES."],
];

/** What remains of a file of nginx's without its comments and spacing. */
export const directivesOf = (text: string): string =>
  text
    .replace(/(^|\s)#.*/g, "")
    .replace(/\s+/g, " ")
    .trim();

function listenLine({ settings }: DesktopContext): string {
  const host = settings.WEB_LOCALHOST_ONLY ? "127.0.0.1" : "0.0.0.0";
  const port = settings.WEB_LISTENING_PORT;
  const place = port === null ? "unix:/var/run/nginx/nginx.sock" : `${host}:${port}`;
  return `listen ${place}${settings.SECURE_CONNECTION && port !== null ? " ssl" : ""} default_server;`;
}

const configurationsIn = (folder: string): string[] =>
  listFolder(folder).flatMap(({ name }) => (name.endsWith(".conf") ? `${folder}/${name}` : []));

/** It is mounted there, by itself or with its folder. */
const isGiven = (path: string): boolean => isMountPoint(path) || isMountPoint(GENERATED);

let isCleared = false;

/** Init scripts count on the folder, and edit listen.conf. What they do there is found afterwards. */
export function prepareNginxFolder(context: DesktopContext): void {
  tryTo(context, () =>
    context.user.provide(GENERATED, () => {
      mkdirSync(GENERATED, { recursive: true });
      const old = configurationsIn(GENERATED).filter((path) => path !== LISTEN_FILE && !isGiven(path));
      for (const path of old) renameSync(path, `${path}.unused`);
      if (!isGiven(LISTEN_FILE) || !existsSync(LISTEN_FILE))
        writeFileAtomically(LISTEN_FILE, `${listenLine(context)}\n`);
      isCleared = true;
    }),
  );
}

function refuse(path: string, directives: string): ExplainedError {
  const what = `${path} ${directives ? `has ${quote(directives)}` : "has been edited"}, but this image's web server is not nginx.`;
  return new ExplainedError({
    what,
    consequence: IGNORED,
    fix: WAYS.find(([pattern]) => pattern.test(directives))?.[1] ?? PROXY,
  });
}

/** Old files that could not be put aside are no one's wish, unless they are mounted there. */
function isMeant(path: string): boolean {
  return isCleared || lstatSync(path).ctimeMs >= performance.timeOrigin || isGiven(path);
}

export function refuseNginxFiles(context: DesktopContext): void {
  for (const path of [SHIPPED, `${SHIPPED}/include`].flatMap(configurationsIn)) {
    const directives = directivesOf(textOf(path));
    if (directives || (isSingledOut(path) && textOf(path).includes("# Built in"))) throw refuse(path, directives);
  }
  let generated: [string, string][] = [];
  tryTo(context, () => {
    const read = (): [string, string][] =>
      configurationsIn(GENERATED)
        .filter(isMeant)
        .map((path) => [path, textOf(path)]);
    generated = findPlantedLink(GENERATED) ? context.user.act(read) : read();
  });
  for (const [path, text] of generated) {
    const directives = directivesOf(text);
    if (directives && directives !== listenLine(context)) throw refuse(path.replace("/config", ""), directives);
  }
}
