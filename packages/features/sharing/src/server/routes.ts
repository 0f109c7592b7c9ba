import { LINK_LIMIT, SHARE_LINKS_FILE, ShareLinks } from "@baseimage-gui/auth";
import { type Access, LONGEST_LINK_SECONDS } from "@baseimage-gui/protocol";
import {
  explainDeadLink,
  isPlainLocalhost,
  keepLanguage,
  type Login,
  type RouteContext,
  refuse,
  type Visitor,
  wantsPage,
  warn,
} from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { LinkGuests } from "./guests.ts";

const MEND_CONFIG = "The disk may be full or read-only. The container's log says what is wrong with /config.";

const NEW_LINK = {
  type: "object",
  required: ["access", "seconds"],
  properties: {
    access: { enum: ["view", "control"] },
    seconds: { type: "integer", minimum: 1, maximum: LONGEST_LINK_SECONDS },
  },
};

export async function routes(app: FastifyInstance, { login, viewers }: RouteContext): Promise<void> {
  const { accounts, cookies, lifetimeMs: loginMs, isLoggedIn, allowGuests } = login as Login;
  const { credentialOf, availability } = accounts;
  const links = new ShareLinks({ path: SHARE_LINKS_FILE, loginMs, credentialOf, availability, warn });
  const guests = new LinkGuests(links, cookies);
  allowGuests(guests);

  // Nothing tells us when a proxy's user loses access, so such a link lasts no longer than a login.
  const longestFor = ({ via }: Visitor): number =>
    Math.min(LONGEST_LINK_SECONDS, via === "proxy" ? loginMs / 1000 : Infinity);

  // The token is in the query, which the access log leaves out, and is gone from the address bar at once.
  app.get<{ Querystring: { link?: unknown; again?: unknown } }>(
    "/share",
    { config: { isPublic: true } },
    (request, reply) => {
      const { query, url } = request;
      const token = String(query.link);
      const link = links.find(token);
      reply.header("cache-control", "no-store");
      if (!link) return refuse(reply, 403, explainDeadLink(links.endingOf(token)));
      // With the link's cookie, someone who only checks it would stay in after their own session had ended.
      if (isLoggedIn(request) || guests.holds(request, token)) return reply.redirect(keepLanguage("./", url));
      // A navigation does not show whether a proxy has ended HTTPS. So the Secure cookie is tried out first.
      const isBrowserOnLocalhost = isPlainLocalhost(request) && wantsPage(request);
      const hasTried = query.again !== undefined;
      guests.welcome(reply, link, token, isBrowserOnLocalhost && hasTried);
      return reply.redirect(keepLanguage(isBrowserOnLocalhost && !hasTried ? `share?link=${token}&again` : "./", url));
    },
  );

  app.get("/sharing/viewers", () => viewers.list());
  app.get("/sharing/terms", async ({ visitor }) => ({ longestSeconds: longestFor(visitor) }));
  app.get("/sharing/links", async () => links.list());

  app.post<{ Body: { access: Access; seconds: number } }>(
    "/sharing/links",
    { bodyLimit: 1024, schema: { body: NEW_LINK } },
    ({ body, visitor }, reply) => {
      const made = links.make(visitor.user as string, body.access, Math.min(body.seconds, longestFor(visitor)) * 1000);
      if (made === "unsaved")
        return refuse(
          reply,
          503,
          {
            what: "The link could not be saved.",
            consequence: "None was made.",
            fix: MEND_CONFIG,
          },
          { code: "linkUnsaved" },
        );
      if (made === "too many")
        return refuse(
          reply,
          409,
          {
            what: `There are ${LINK_LIMIT} links already.`,
            consequence: "None was made.",
            fix: "Revoke some.",
          },
          { code: "tooManyLinks", values: { limit: LINK_LIMIT } },
        );
      const { token, ...link } = made;
      return reply.code(201).send({ ...link, path: `share?link=${token}` });
    },
  );

  app.delete<{ Params: { id: string } }>("/sharing/links/:id", ({ params }, reply) => {
    const outcome = links.revoke(params.id);
    if (outcome === "unread")
      return refuse(
        reply,
        503,
        {
          what: "The links cannot be read.",
          consequence: "None was revoked.",
          fix: MEND_CONFIG,
        },
        { code: "linksUnread" },
      );
    if (outcome !== "unsaved") return reply.code(outcome === "revoked" ? 204 : 404).send();
    return refuse(
      reply,
      503,
      {
        what: "The link is revoked, but that could not be saved.",
        consequence: "If the container restarts before /config can be written, the link will work again.",
        fix: MEND_CONFIG,
      },
      { code: "revocationUnsaved" },
    );
  });
}
