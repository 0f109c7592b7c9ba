// In DNS rebinding, a hostile site points its own name at our address, and its page then counts as ours. That page has
// a public name and plain HTTP, since no certificate of ours is valid for its name.
import { explain, quote } from "@baseimage-gui/errors";
import { inEnglish } from "@baseimage-gui/http/languages";
import { refuse, type Wording } from "@baseimage-gui/http/refusal";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyRequest } from "fastify";
import { warnSparingly } from "../logs/index.ts";
import type { Check } from "./check.ts";
import { isPublicName } from "./hosts.ts";
import { HEALTH_PATH, revealsNothing } from "./paths.ts";

const claimsHttps = ({ headers }: FastifyRequest): boolean =>
  /^(https|wss)\b/i.test(`${headers["x-forwarded-proto"]}`) || /\bproto="?https/i.test(`${headers.forwarded}`);

/**
 * By what a script cannot forge. Browsers send Sec-Fetch-Site only to HTTPS and to localhost. A script can add
 * X-Forwarded-Proto to any request but a WebSocket's.
 */
function provesHttps(request: FastifyRequest): boolean {
  const { headers, socket, ws } = request;
  if ("encrypted" in socket || headers["sec-fetch-site"] !== undefined) return true;
  return headers.origin === undefined ? ws && claimsHttps(request) : headers.origin.startsWith("https:");
}

/** The address of the page that asks. Its own files are left out, so that it can load and show our refusal. */
function pageOf(request: FastifyRequest): URL | null {
  const { headers, routeOptions } = request;
  if (routeOptions.url === "/webdata.json") return URL.parse(headers.referer ?? "");
  return revealsNothing(request) ? null : URL.parse(headers.origin ?? "");
}

/** A proxy may have replaced Host, and then the other two tell. */
function namesOf(request: FastifyRequest, allowedOrigins: string[]): string[] {
  const { host = "", "x-forwarded-host": forwarded = "" } = request.headers;
  const page = pageOf(request);
  const isPlain = page?.protocol === "http:" && !allowedOrigins.includes(page.origin);
  return [host, ...`${forwarded}`.split(","), isPlain ? page.host : ""].filter(Boolean);
}

/** For a container that asks for nothing, and has no list of its names. */
export function checkRebinding({ WEB_ALLOWED_ORIGINS }: Settings): Check {
  return (request, reply) => {
    const { visitor, routeOptions, ws } = request;
    if (visitor.via === "token" || (routeOptions.url === HEALTH_PATH && !ws) || provesHttps(request)) return undefined;
    const name = namesOf(request, WEB_ALLOWED_ORIGINS).find(isPublicName);
    if (name === undefined) return undefined;
    // A program behind a proxy with TLS looks the same as a hostile script that says so.
    if (claimsHttps(request) && revealsNothing(request)) return void Object.assign(visitor, { mayBeRebound: true });
    const values = { host: quote(name) };
    const wording: Wording = (t) => ({
      what: t("A request came over plain HTTP for the public name {host}.", values),
      consequence: t(
        "It was refused, because this container asks for no password, and a hostile site could use such a name.",
      ),
      fix: t("If that name is yours, add it to WEB_ALLOWED_HOSTS."),
    });
    warnSparingly("host", explain(wording(inEnglish)));
    return refuse(reply, 403, wording, { code: "publicName", values });
  };
}
