import { randomBytes, timingSafeEqual } from "node:crypto";
import type { FastifyRequest } from "fastify";
import type { PageTokens, Visitor } from "./visitor.ts";

/** `host` may spell out the port that the origin's scheme implies. */
function isOriginOf(origin: string, host: string): boolean {
  const own = `${origin.split(":")[0]}://${host}`;
  return /^https?:/.test(origin) && URL.canParse(own) && new URL(own).origin === origin;
}

/** A stranger, a guest and a user each have their own, so that none can forge a request for those above. */
export function makePageTokens(): PageTokens {
  const tokens = Array.from({ length: 3 }, () => Buffer.from(randomBytes(24).toString("base64url")));
  const rankOf = ({ via, link }: Pick<Visitor, "via" | "link">): number => (via ? (link ? 1 : 2) : 0);
  return {
    of: (visitor) => String(tokens[rankOf(visitor)]),
    accepts(visitor, text) {
      const given = Buffer.from(text);
      return tokens
        .slice(rankOf(visitor))
        .some((known) => given.length === known.length && timingSafeEqual(given, known));
    },
  };
}

const hasPageToken = ({ headers, query, server, visitor }: FastifyRequest): boolean =>
  server.pageTokens.accepts(visitor, `${headers["x-page-token"] ?? (query as { token?: string }).token}`);

/** Whether a browser sends this request for a page that is not ours. Other programs send no Origin. */
export function isCrossSite(request: FastifyRequest, allowedOrigins: string[]): boolean {
  const { origin, host = "", "sec-fetch-site": site } = request.headers;
  if (origin === undefined || site === "same-origin" || allowedOrigins.includes(origin)) return false;
  if (hasPageToken(request)) return false;
  // A page that anyone on the way could have rewritten must not reach the encrypted site of the same name.
  if (request.visitor.proxied && request.visitor.secure && origin.startsWith("http:")) return true;
  return !isOriginOf(origin, host) && !isOriginOf(origin, request.visitor.host);
}
