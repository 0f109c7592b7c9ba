import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";

/** Without its port and its final dot. Empty for what is no host. */
function nameOf(host: string): string {
  const [, address, name] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d*)?$/.exec(host.trim().toLowerCase()) ?? [];
  return address ?? name ?? "";
}

/** No one can register a name in these, or have a public name server answer for it. */
const PRIVATE_ZONES = [
  "local",
  "lan",
  "home",
  "home.arpa",
  "internal",
  "localdomain",
  "localhost",
  "fritz.box",
  "ts.net",
];

/** Whether anyone on the internet could own this name, and point it at our address. */
export function isPublicName(host: string): boolean {
  const name = nameOf(host);
  const isPrivate = /^[\w-]+$/.test(name) || PRIVATE_ZONES.some((zone) => `.${name}`.endsWith(`.${zone}`));
  return isIP(name) === 0 && !isPrivate;
}

/** No other site can have its page served under an address, or under localhost. */
function isAllowed(host: string, allowed: string[]): boolean {
  const name = nameOf(host);
  const matches = (entry: string): boolean => (entry.startsWith("*") ? name.endsWith(entry.slice(1)) : name === entry);
  return isIP(name) !== 0 || ["localhost", "*.localhost", ...allowed].some(matches);
}

/**
 * A name by which a request came that is not among those allowed. Behind a proxy both headers count, since a page can
 * set X-Forwarded-Host itself; but there a Host without a dot is the container's name, which no site can own.
 */
export function foreignHost(headers: IncomingHttpHeaders, isProxied: boolean, allowed: string[]): string | undefined {
  const forwarded = isProxied ? `${headers["x-forwarded-host"] ?? ""}`.split(",").filter(Boolean) : [];
  const { host } = headers;
  const isInner = forwarded.length > 0 && /^[\w-]+$/.test(nameOf(host ?? ""));
  return [...forwarded, ...(host && !isInner ? [host] : [])].find((given) => !isAllowed(given, allowed));
}
