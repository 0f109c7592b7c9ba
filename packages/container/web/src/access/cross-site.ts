import { timingSafeEqual } from "node:crypto";
import type { FastifyRequest } from "fastify";

/** `host` may spell out the port that the origin's scheme implies. */
function isOriginOf(origin: string, host: string): boolean {
  const own = `${origin.split(":")[0]}://${host}`;
  return /^https?:/.test(origin) && URL.canParse(own) && new URL(own).origin === origin;
}

function hasPageToken({ headers, query, server }: FastifyRequest): boolean {
  const given = Buffer.from(`${headers["x-page-token"] ?? (query as { token?: string }).token}`);
  const known = Buffer.from(server.pageToken);
  return given.length === known.length && timingSafeEqual(given, known);
}

/** Whether a browser sends this request for a page that is not ours. Other programs send no Origin. */
export function isCrossSite(request: FastifyRequest, allowedOrigins: string[]): boolean {
  const { origin, host = "", "sec-fetch-site": site } = request.headers;
  if (origin === undefined || site === "same-origin" || allowedOrigins.includes(origin)) return false;
  if (hasPageToken(request)) return false;
  // A page that anyone on the way could have rewritten must not reach the encrypted site of the same name.
  if (request.visitor.proxied && request.visitor.secure && origin.startsWith("http:")) return true;
  return !isOriginOf(origin, host) && !isOriginOf(origin, request.visitor.host);
}
