// Settings that protect less than they seem to.
import { isIPv4 } from "node:net";
import type { Explanation } from "@baseimage-gui/errors";
import type { Settings } from "@baseimage-gui/settings";
import type { DesktopContext } from "../context.ts";
import { findPasswordFile } from "./vnc-password.ts";

/** 10.0.0.0/8 and fc00::/7 are the largest private networks. IPv4 addresses also lie within ::ffff:0:0/96. */
function isTooWide({ address, prefix }: { address: string; prefix: number }): boolean {
  if (isIPv4(address)) return prefix < 8;
  if (/^[0:]*:ffff:/i.test(address)) return prefix < 96 + 8;
  return /^f[c-e]/i.test(address) ? prefix < 7 : prefix < 32 || (/^[0:]+$/.test(address) && prefix <= 80);
}

function proxyWarnings(settings: Settings): Explanation[] {
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  return settings.WEB_TRUSTED_PROXIES.filter(isTooWide).map(({ address, prefix }) => ({
    what: `WEB_TRUSTED_PROXIES has ${address}/${prefix}, which takes nearly anyone for a proxy.`,
    consequence: header
      ? `ANYONE WHO REACHES THE WEB PORT CAN LOG IN by sending the header ${header}.`
      : "Any client can pass for another, escape the limit on guesses, and claim that its connection is encrypted.",
    fix: "Name only the proxy's own address or network.",
  }));
}

function warningsWithoutLogin(settings: Settings, hasVncPassword: boolean, tools: string[]): Explanation[] {
  if (settings.WEB_LISTENING_PORT === null) return [];
  const isRebindable = settings.WEB_ALLOWED_HOSTS.length === 0 || settings.WEB_ALLOWED_HOSTS.includes("*");
  const open = [...(hasVncPassword ? [] : ["the desktop"]), ...tools];
  if (open.length === 0 || (settings.WEB_LOCALHOST_ONLY && !isRebindable)) return [];
  const guards = [
    ...(hasVncPassword ? ["The VNC password"] : []),
    ...(settings.WEB_API_TOKEN ? ["WEB_API_TOKEN"] : []),
  ];
  const what =
    guards.length > 0
      ? `${guards.join(" and ")} ${guards.length > 1 ? "do" : "does"} not protect ${open.join(" or ")}.`
      : `There is no login for ${open.join(" or ")}.`;
  return [
    {
      what,
      consequence: `Anyone who can reach the web port can use that${isRebindable ? ", and so can a hostile site in their browser, by DNS rebinding" : ""}.`,
      fix: `Set WEB_AUTHENTICATION=1${isRebindable ? ", or at least name this host in WEB_ALLOWED_HOSTS" : " if that is not meant"}.`,
    },
  ];
}

/** Each of the protections leaves a way round it that only another closes. */
export function findOpenDoors(settings: Settings, hasVncPassword: boolean, tools: string[] = []): Explanation[] {
  const hasLogin = settings.WEB_AUTHENTICATION || settings.WEB_AUTHENTICATION_PROXY_HEADER !== null;
  const warnings = [
    ...proxyWarnings(settings),
    ...(hasLogin ? [] : warningsWithoutLogin(settings, hasVncPassword, tools)),
  ];
  const isVncOpen = !hasVncPassword && settings.VNC_LISTENING_PORT !== null && !settings.VNC_LOCALHOST_ONLY;
  if (isVncOpen && (hasLogin || settings.WEB_LOCALHOST_ONLY)) {
    warnings.push({
      what: `THE VNC PORT ${settings.VNC_LISTENING_PORT} IS OPEN WITHOUT A PASSWORD, although ${hasLogin ? "web login" : "WEB_LOCALHOST_ONLY"} is on.`,
      consequence: "Anyone who can reach that port controls the desktop without logging in.",
      fix: "Set VNC_LISTENING_PORT=-1, VNC_LOCALHOST_ONLY=1 or VNC_PASSWORD.",
    });
  }
  if (settings.WEB_FRAME_ANCESTORS.includes("*")) {
    warnings.push({
      what: "WEB_FRAME_ANCESTORS has *.",
      consequence: "Any site can show the desktop in a frame, and trick its visitors into clicking there.",
      fix: "Name the sites that need it.",
    });
  }
  return warnings;
}

/** `tools` names the features that are on and that only a login protects. */
export function warnOfOpenDoors(context: DesktopContext, tools: string[]): void {
  findOpenDoors(context.settings, findPasswordFile(context) !== undefined, tools).forEach(context.log.warn);
}
