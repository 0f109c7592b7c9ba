// The gateway's settings. Each is a flag, or a variable such as GATEWAY_MAX_DESKTOPS, and none is ever guessed.
import { isIP } from "node:net";
import { ExplainedError, quote } from "@baseimage-gui/errors";
import { guiSettings, type Kind, kinds } from "@baseimage-gui/settings";
import { appIdOf, WORD } from "./names.ts";

export const NOT_STARTED = "The gateway has not started.";
const USAGE_EXIT_CODE = 2;

export const wrongSetting = (what: string, fix: string): ExplainedError =>
  new ExplainedError({ what, consequence: NOT_STARTED, fix }, USAGE_EXIT_CODE);

const { optional, integer, listOf, matching, word } = kinds;
const isLocal = ({ hostname }: URL): boolean => /(^|\.)localhost$/.test(hostname);

function amount(units: Record<string, number>, least: number, expects: string): Kind<number> {
  return {
    expects,
    parse(text) {
      const [, number, unit = ""] = /^(\d{1,9}(?:\.\d+)?) ?([a-z]*)$/.exec(text.toLowerCase()) ?? [];
      const value = Math.round(Number(number) * (units[unit] ?? Number.NaN));
      return value >= least && Number.isSafeInteger(value) ? value : undefined;
    },
  };
}

const BYTES = Object.fromEntries(
  ["m", "g", "t"].flatMap((prefix, at) => ["", "b", "i", "ib"].map((end) => [prefix + end, 1024 ** (at + 2)])),
);
const size = amount(BYTES, 64 * 1024 ** 2, "a size of at least 64m, such as 512m or 2g");
const seconds = amount({ "": 1, s: 1, m: 60, h: 3600, d: 86_400 }, 1, "a time such as 90s, 30m or 8h");

const publicUrl: Kind<URL> = {
  expects: "https:// and a host name, without a path; or http://localhost:PORT",
  parse(text) {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    const isBare = url?.href === `${url?.origin}/` && /^[a-z][a-z\d.-]*$|^[\d][a-z\d.-]*[a-z]$/.test(url.hostname);
    return isBare && (url.protocol === "https:" || (url.protocol === "http:" && isLocal(url))) ? url : undefined;
  },
};

const issuerUrl: Kind<URL> = {
  expects: "an https:// address, or an http:// one on this machine",
  parse(text) {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    const isNear = url?.protocol === "http:" && (isLocal(url) || url.hostname === "127.0.0.1");
    return url?.protocol === "https:" || isNear ? url : undefined;
  },
};

const address: Kind<{ host: string; port: number }> = {
  expects: "an IP address and a port, such as 0.0.0.0:443 or [::]:8080",
  parse(text) {
    const [, host = "", port] = /^\[?(.*?)]?:(\d+)$/.exec(text) ?? [];
    return isIP(host) && Number(port) <= 65_535 ? { host, port: Number(port) } : undefined;
  },
};

const option = <Value>(kind: Kind<Value>, fallback: string, summary: string) => ({ kind, fallback, summary });

/** These say which gateway is meant, so the operator's commands take them too. */
export const PLACE_OPTIONS = {
  name: option(
    matching(WORD, "up to 20 small letters, digits and hyphens"),
    "default",
    "the gateway's name; replicas share it",
  ),
  folder: option(optional(word), "", "on Docker, where the key and the htpasswd file are kept"),
  kubernetes: option(
    optional(matching(/^[a-z\d-]{1,63}$/, "a namespace")),
    "",
    "use this namespace of Kubernetes, and not Docker",
  ),
};

export const OPTIONS = {
  ...PLACE_OPTIONS,
  url: option(optional(publicUrl), "", "the address that users open; desktops get names below it"),
  listen: option(optional(address), "", "where to listen (default: 127.0.0.1:5800, or any free port)"),
  "tls-cert": option(optional(word), "", "a PEM certificate for the name and its wildcard"),
  "tls-key": option(optional(word), "", "that certificate's key"),
  "trusted-proxies": option(guiSettings.WEB_TRUSTED_PROXIES.kind, "", "the proxies whose headers are believed"),
  "user-header": option(
    optional(matching(/^[\w-]+$/, "a header's name")),
    "",
    "log in by this header of a trusted proxy",
  ),
  "oidc-issuer": option(optional(issuerUrl), "", "log in with this OpenID Connect provider"),
  "oidc-client-id": option(optional(word), "", "the client's id; its secret is GATEWAY_OIDC_CLIENT_SECRET"),
  "oidc-scope": option(word, "openid email", "the scopes to ask for"),
  "oidc-user-claim": option(word, "email", "the claim that names the user"),
  "oidc-groups-claim": option(word, "groups", "the claim that lists the user's groups"),
  "allow-users": option(listOf(word), "", "with OpenID Connect, who may enter: names, *@example.org or *"),
  "allow-groups": option(listOf(word), "", "with OpenID Connect, the groups that may enter"),
  "login-hours": option(integer(1, 8760), "24", "how long a login lasts"),
  idle: option(seconds, "30m", "stop a desktop after this time without a viewer"),
  "max-desktops": option(integer(1, 100_000), "50", "how many desktops may run at once"),
  memory: option(size, "1g", "each desktop's memory"),
  cpus: option(amount({ "": 1000, m: 1 }, 100, "a number of cores, from 0.1"), "1", "each desktop's share of cores"),
  processes: option(integer(64, 1_000_000), "512", "on Docker, each desktop's processes and threads"),
  storage: option(size, "1g", "on Kubernetes, the size of each volume"),
  "storage-class": option(optional(word), "", "on Kubernetes, the class of the volumes"),
  "pull-policy": option(
    kinds.oneOf("Always", "IfNotPresent", "Never"),
    "Always",
    "on Kubernetes, when images are pulled",
  ),
  "pull-secrets": option(listOf(word), "", "on Kubernetes, the secrets for pulling them"),
};

type Table = Record<string, { kind: Kind<unknown>; fallback: string }>;
type Values<Of extends Table> = { [Name in keyof Of]: Of[Name]["kind"] extends Kind<infer Value> ? Value : never };
export type Place = Values<typeof PLACE_OPTIONS>;
export type Options = Values<typeof OPTIONS> & { environment: Record<string, string> };

export const variableOf = (name: string): string => `GATEWAY_${name.toUpperCase().replaceAll("-", "_")}`;
const SECRETS = ["GATEWAY_OIDC_CLIENT_SECRET", "GATEWAY_METRICS_TOKEN"];

export function readOptions<Of extends Table>(table: Of, given: (name: string) => string | undefined): Values<Of> {
  const entries = Object.entries(table).map(([name, { kind, fallback }]) => {
    const text = kinds.tidy(given(name) ?? process.env[variableOf(name)] ?? "") || fallback;
    const value = kind.parse(text);
    if (value !== undefined) return [name, value];
    throw wrongSetting(
      `--${name} is ${quote(text)}, but it must be ${kind.expects}.`,
      `Correct it, or ${variableOf(name)}.`,
    );
  });
  return Object.fromEntries(entries);
}

/** Throws if the settings contradict each other, or would leave a door open. */
export function checkOptions(options: Options): void {
  const has = (name: keyof Options): boolean => [options[name] ?? []].flat().length > 0;
  const hasRule = has("allow-users") || has("allow-groups");
  const isHttps = options.url?.protocol === "https:";
  const isOnLoopback = /^(127\.|::1$)/.test(options.listen?.host ?? "::1");
  // Kubernetes names a service's address in variables such as GATEWAY_PORT, which no setting comes close to.
  const stray = Object.keys(process.env).find(
    (name) =>
      /^GATEWAY_(?!PORT|SERVICE_|INTERFACE)/.test(name) &&
      ![...Object.keys(OPTIONS).map(variableOf), ...SECRETS].includes(name),
  );
  const faults: [isSo: boolean, what: string, fix: string][] = [
    [stray !== undefined, `The variable ${stray} is no setting of the gateway's.`, "Check its spelling, or unset it."],
    [has("tls-cert") !== has("tls-key"), "Only one of --tls-cert and --tls-key is given.", "Give both."],
    [has("tls-cert") && !isHttps, "There is a certificate, but no https:// address.", "Give --url."],
    [
      isHttps && !has("tls-cert") && !has("trusted-proxies"),
      "--url is https://, but nothing provides TLS.",
      "Give --tls-cert and --tls-key, or name your proxy in --trusted-proxies.",
    ],
    [
      !isHttps && !isOnLoopback,
      "The gateway would take passwords over the network without TLS.",
      "Give an https:// address in --url.",
    ],
    [
      has("user-header") && !has("trusted-proxies"),
      "No proxy is trusted to send --user-header.",
      "Give --trusted-proxies.",
    ],
    [has("user-header") && has("oidc-issuer"), "--user-header and --oidc-issuer exclude each other.", "Choose one."],
    [
      has("oidc-issuer") !== has("oidc-client-id"),
      "Only one of --oidc-issuer and --oidc-client-id is given.",
      "Give both.",
    ],
    [
      has("oidc-issuer") && !hasRule,
      "No rule says who may enter.",
      "Give --allow-users or --allow-groups. '*' admits all of the provider's users.",
    ],
    [
      hasRule && !has("oidc-issuer"),
      "--allow-users and --allow-groups apply to OpenID Connect only.",
      "Give --oidc-issuer, or leave them out.",
    ],
  ];
  for (const [isSo, what, fix] of faults) if (isSo) throw wrongSetting(what, fix);
}

/** An image that is offered. */
export interface App {
  id: string;
  image: string;
  name?: string;
  /** A file's path at first, and then a data: address. */
  icon?: string;
}

/** Each text is `IMAGE[,id=WORD][,icon=FILE][,name=TEXT]`. */
export function parseApps(texts: string[]): App[] {
  const apps = texts.map((text): App => {
    const [image = "", ...details] = text.split(/,(?=\s*[a-z]+=)/i).map((part) => part.trim());
    const {
      id = appIdOf(image),
      name,
      icon,
      ...rest
    } = Object.fromEntries(details.map((pair) => pair.split(/=(.*)/s)));
    if (image && WORD.test(id) && Object.keys(rest).length === 0) return { id, image, name, icon };
    throw wrongSetting(
      `${quote(text)} is not an image with its details.`,
      "Write IMAGE[,id=WORD][,icon=FILE][,name=TEXT]. An id has up to 20 small letters, digits and hyphens.",
    );
  });
  const twin = apps.find(({ id }, index) => apps.findIndex((other) => other.id === id) < index);
  if (twin)
    throw wrongSetting(`Two images have the id ${twin.id}.`, `Give one another, as in ${twin.image},id=second.`);
  return apps;
}
