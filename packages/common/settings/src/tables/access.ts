import { isIP } from "node:net";
import { boolean, integer, listOf, matching, optional, text, word } from "../kinds.ts";
import { whenGiven, whenOn } from "../protection.ts";
import { fileWith } from "../secret-file.ts";
import type { Kind, SettingsTable } from "../setting.ts";

const HOURS_IN_A_YEAR = 8760;

const hours: Kind<number> = {
  expects: `a whole number of hours, which is brought within 1 to ${HOURS_IN_A_YEAR}`,
  parse: (value) => (/^[+-]?\d+$/.test(value) ? Math.min(Math.max(Number(value), 1), HOURS_IN_A_YEAR) : undefined),
};

const network: Kind<{ address: string; prefix: number }> = {
  expects: "an IP address or a range such as 172.18.0.0/16",
  parse(value) {
    const [, address = "", bits] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(value) ?? [];
    const width = isIP(address) === 4 ? 32 : 128;
    const prefix = Number(bits ?? width);
    return isIP(address) && prefix <= width ? { address, prefix } : undefined;
  },
};

const origin: Kind<string> = {
  expects: "an origin such as https://example.com:8443",
  parse: (value) =>
    /^https?:\/\/[^/?#@*\s]+\/?$/i.test(value) && URL.canParse(value) ? new URL(value).origin : undefined,
};

/** With the last slash, which the page's relative addresses need. */
const pageAddress: Kind<string> = {
  expects: "an address such as https://example.com/desktop/",
  parse: (value) => (/^https?:\/\/[^?#@\s]+$/i.test(value) ? URL.parse(value.replace(/\/*$/, "/"))?.href : undefined),
};

/** As a browser would send it: in lower case and Punycode. A port is dropped, since a rebinding site needs a name. */
const hostName: Kind<string> = {
  expects: "a host name such as nas.example.com or *.example.com",
  parse(value) {
    if (value === "*" || isIP(value)) return value;
    const [, wildcard = "", host = ""] = /^(?:https?:\/\/)?(\*\.)?([^/\\?#@*]+)\/?$/i.exec(value) ?? [];
    const name = URL.parse(`http://${host}`)?.hostname.replace(/\.$/, "") ?? "";
    return /^([\w-]+(\.[\w-]+)*|\[.+\])$/.test(name) ? wildcard + name : undefined;
  },
};

const ancestor: Kind<string> = {
  expects: "an origin such as https://example.com or https://*.example.com, or *, self or none",
  parse(value) {
    const keyword = /^'?(self|none)'?$/i.exec(value)?.[1];
    if (keyword) return `'${keyword.toLowerCase()}'`;
    return /^(\*|(?:https?:\/\/)?(?:\*\.)?[a-z\d.-]+(?::(?:\d+|\*))?)\/?$/i.exec(value)?.[1];
  },
};

/** With a slash before it and none after; empty for the root. */
const basePath: Kind<string> = {
  expects: "a path such as /app, of letters, digits and . _ ~ -",
  parse(value) {
    const parts = value.split("/").filter(Boolean);
    const isPlain = parts.every((part) => /^[\w.~-]+$/.test(part) && !/^\.+$/.test(part));
    return isPlain ? parts.map((part) => `/${part}`).join("") : undefined;
  },
};

/** Other programs separate these with spaces, and people copy the value over. */
function looseListOf<Item>(item: Kind<Item>): Kind<Item[]> {
  const list = listOf(item);
  return { ...list, parse: (value) => list.parse(value.replace(/\s+/g, ",")) };
}

export const access = {
  OPEN_ACCESS: {
    summary: "Generate no VNC password, so that only what you configure is asked for. For a proxy that does the login.",
    kind: boolean,
    fallback: "0",
    // No value protects more than the default.
    protects: () => false,
    strict: true,
  },
  SECURE_CONNECTION: {
    summary: "Use HTTPS, and encrypt VNC.",
    kind: boolean,
    fallback: "0",
    protects: whenOn,
    strict: true,
  },
  SECURE_CONNECTION_VNC_METHOD: {
    summary: "`SSL` wraps VNC in TLS from the first byte; `TLS` negotiates it within VNC, as TigerVNC does.",
    kind: word,
    fallback: "SSL",
  },
  SECURE_CONNECTION_CERTS_CHECK_INTERVAL: {
    summary: "Seconds between checks for new certificates; 0 for none.",
    kind: integer(0, 2_000_000),
    fallback: "60",
  },
  VNC_PASSWORD: {
    summary: "The password that viewers are asked for, in place of the generated one. Only 8 characters count.",
    kind: text,
    fallback: "",
    protects: whenGiven,
    secret: true,
  },
  VNC_PASSWORD_FILE: fileWith("VNC_PASSWORD"),
  WEB_AUTHENTICATION: {
    summary: "Ask browsers to log in.",
    kind: boolean,
    fallback: "0",
    protects: whenOn,
    strict: true,
  },
  WEB_AUTHENTICATION_ALLOW_INSECURE: {
    summary: "Allow login over plain HTTP from a proxy that is not in `WEB_TRUSTED_PROXIES`.",
    kind: boolean,
    fallback: "0",
    strict: true,
  },
  WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME: {
    summary: "Hours that a login lasts.",
    kind: hours,
    fallback: "24",
    protects: (length: number) => length < 24,
    strict: true,
  },
  WEB_AUTHENTICATION_USERNAME: {
    summary: "An account to add or update at start.",
    kind: word,
    fallback: "",
    protects: whenGiven,
  },
  WEB_AUTHENTICATION_PASSWORD: {
    summary: "That account's password, of up to 72 bytes.",
    kind: text,
    fallback: "",
    protects: whenGiven,
    secret: true,
  },
  WEB_AUTHENTICATION_PASSWORD_FILE: fileWith("WEB_AUTHENTICATION_PASSWORD"),
  WEB_AUTHENTICATION_PROXY_HEADER: {
    summary: "The header in which a trusted proxy names the user, such as `Remote-User`.",
    kind: optional(matching(/^[\w-]+$/, "a header's name")),
    fallback: "",
    protects: whenGiven,
    strict: true,
  },
  WEB_TRUSTED_PROXIES: {
    summary: "The proxies whose `X-Forwarded-*` headers are believed.",
    kind: looseListOf(network),
    fallback: "",
    strict: true,
  },
  WEB_GATEWAY_KEY_HASH: {
    summary:
      "Set by the gateway. Only requests with the key that has this SHA-256 hash get in, and count as a proxy's.",
    kind: optional(matching(/^[\da-f]{64}$/i, "64 hexadecimal digits")),
    fallback: "",
    protects: whenGiven,
    strict: true,
  },
  WEB_BASE_PATH: {
    summary: "The path under which a proxy passes requests on without stripping it.",
    kind: basePath,
    fallback: "",
    strict: true,
  },
  WEB_PUBLIC_URL: {
    summary: "The page's address as users reach it, for the start's lines in the log.",
    kind: optional(pageAddress),
    fallback: "",
  },
  WEB_ALLOWED_HOSTS: {
    summary:
      "The only host names that the web port answers to, beside `localhost` and IP addresses. See [host names](security.md#host-names).",
    kind: looseListOf(hostName),
    fallback: "",
    protects: whenGiven,
    strict: true,
  },
  WEB_ALLOWED_ORIGINS: {
    summary: "Other sites whose pages may open WebSockets here and send writes.",
    kind: looseListOf(origin),
    fallback: "",
    strict: true,
  },
  WEB_FRAME_ANCESTORS: {
    summary: "Other sites that may show the page in a frame.",
    kind: looseListOf(ancestor),
    fallback: "",
    strict: true,
  },
} satisfies SettingsTable;
