// Settings that the operator has chosen, and that open more than they seem to.
import { isIPv4 } from "node:net";
import type { Explanation } from "@baseimage-gui/errors";
import { hasLogin, type Settings } from "@baseimage-gui/settings";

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

export function findOpenDoors(settings: Settings, hasVncPassword: boolean): Explanation[] {
  const warnings = proxyWarnings(settings);
  const isVncOpen = !hasVncPassword && settings.VNC_LISTENING_PORT !== null && !settings.VNC_LOCALHOST_ONLY;
  if (settings.OPEN_ACCESS && isVncOpen && (hasLogin(settings) || settings.WEB_LOCALHOST_ONLY)) {
    warnings.push({
      what: `THE VNC PORT ${settings.VNC_LISTENING_PORT} IS OPEN WITHOUT A PASSWORD, since OPEN_ACCESS is on.`,
      consequence: `Anyone who can reach that port controls the desktop, whatever protects the page.`,
      fix: "Leave out OPEN_ACCESS, or set VNC_LISTENING_PORT=-1, VNC_LOCALHOST_ONLY=1 or VNC_PASSWORD.",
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
