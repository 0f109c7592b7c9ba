import type { IncomingMessage } from "node:http";
import type { TrustedProxies } from "@baseimage-gui/http/proxies";
import type { Wording } from "@baseimage-gui/http/refusal";
import type { Desktops } from "../desktops/desktops.ts";
import type { Backend } from "../engines/backend.ts";
import type { Keys } from "../keys.ts";
import type { Method } from "../login/method.ts";
import type { Sessions } from "../login/sessions.ts";
import type { App, Options } from "../options.ts";

/** What the portal, where users log in, and the door to the desktops both need. */
export interface Context {
  options: Options;
  apps: App[];
  backend: Backend;
  desktops: Desktops;
  keys: Keys;
  method: Method;
  sessions: Sessions;
  proxies: TrustedProxies;
  /** The portal's address, once the port is known. */
  portal(): URL;
  metrics(): string;
}

export const ENTER_PATH = "/.gateway/enter";

export function originOf({ portal }: Context, id: string): string {
  return `${portal().protocol}//${id}.${portal().host}`;
}

export const isNavigation = ({ method, headers }: IncomingMessage): boolean =>
  method === "GET" &&
  !headers.upgrade &&
  (headers["sec-fetch-dest"] ?? (headers.accept?.includes("text/html") && "document")) === "document";

/** To a browser all our hosts are one site, so a cookie's SameSite keeps no desktop's page from another host. */
export function isFromElsewhere(request: IncomingMessage, origin: string): boolean {
  const { origin: sender = origin, "sec-fetch-site": site = "none" } = request.headers;
  return !isNavigation(request) && (sender !== origin || site.endsWith("-site"));
}

export const FROM_ELSEWHERE: Wording = (t) => ({
  what: t("A request came from a page of another host."),
  consequence: t("The request was refused."),
  fix: t("Open the gateway's address in a tab of its own."),
});
