import type { IncomingMessage } from "node:http";
import { isPlainLocalhost, PLAIN_ATTRIBUTES, PLAIN_SUFFIX } from "@baseimage-gui/http/plain-cookies";
import { parseCookie, stringifySetCookie } from "cookie";

/** With this prefix, a browser takes the cookie from that very host only, and so from no desktop's script. */
const guardedName = (name: string): string => `__Host-gateway-${name}`;
const plainName = (name: string): string => `gateway-${name}${PLAIN_SUFFIX}`;

/** The plain copy cannot have the prefix, so it counts only in the browsers that cannot do without it. */
function needsPlainCopy(request: IncomingMessage): boolean {
  const browser = request.headers["user-agent"] ?? "";
  return browser.includes("AppleWebKit/") && !browser.includes("Chrome/") && isPlainLocalhost(request);
}

export function cookieOf(request: IncomingMessage, name: string): string | undefined {
  const cookies = parseCookie(request.headers.cookie ?? "");
  return cookies[guardedName(name)] ?? (needsPlainCopy(request) ? cookies[plainName(name)] : undefined);
}

/** The Set-Cookie headers. `ends` is in milliseconds since 1970. */
export function setCookie(request: IncomingMessage, name: string, value: string, ends: number): string[] {
  const maxAge = Math.max(0, Math.ceil((ends - Date.now()) / 1000));
  const cookie = { value, maxAge, path: "/", httpOnly: true };
  const guarded = stringifySetCookie({ ...cookie, name: guardedName(name), secure: true, sameSite: "lax" });
  if (!needsPlainCopy(request)) return [guarded];
  return [guarded, stringifySetCookie({ ...cookie, name: plainName(name), ...PLAIN_ATTRIBUTES })];
}
