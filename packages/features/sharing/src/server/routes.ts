import { LINK_LIMIT, SHARE_LINKS_FILE, ShareLinks } from "@baseimage-gui/auth";
import { type Access, LONGEST_LINK_SECONDS } from "@baseimage-gui/protocol";
import type { Check, Visitor } from "@baseimage-gui/web";
import {
  cookiesNamed,
  isForGuests,
  isPlainLocalhost,
  type Login,
  REFUSED,
  type RouteContext,
  refuse,
  warn,
} from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";

const MEND_CONFIG = "The disk may be full or read-only. The container's log says what is wrong with /config.";
const COOKIE_PREFIX = "share_";
const LINK_COOKIE = new RegExp(`^${COOKIE_PREFIX}`);

/** For someone who is not logged in: a guest is let in to the screen, and anyone else meets `otherwise`. */
function admitGuests(links: ShareLinks, otherwise: Check): Check {
  return (request, reply) => {
    const found = cookiesNamed(request, LINK_COOKIE).flatMap(([, token]) => links.find(token) ?? []);
    const link = found.find(({ access }) => access === "control") ?? found[0];
    if (!link) return otherwise(request, reply);
    if (!isForGuests(request)) {
      return refuse(reply, 403, {
        what: "A share link opens the screen only.",
        consequence: REFUSED,
        fix: "Log in.",
      });
    }
    return void Object.assign(request.visitor, {
      via: "link",
      link: { id: link.id, access: link.access },
      ended: link.ended,
    });
  };
}

const NEW_LINK = {
  type: "object",
  required: ["access", "seconds"],
  properties: {
    access: { enum: ["view", "control"] },
    seconds: { type: "integer", minimum: 1, maximum: LONGEST_LINK_SECONDS },
  },
};

export async function routes(app: FastifyInstance, { login, viewers }: RouteContext): Promise<void> {
  const { accounts, cookies, lifetimeMs: loginMs, meetStrangers } = login as Login;
  const { credentialOf, availability } = accounts;
  const links = new ShareLinks({ path: SHARE_LINKS_FILE, loginMs, credentialOf, availability, warn });
  meetStrangers((otherwise) => admitGuests(links, otherwise));

  // Nothing tells us when a proxy's user loses access, so such a link lasts no longer than a login.
  const longestFor = ({ via }: Visitor): number =>
    Math.min(LONGEST_LINK_SECONDS, via === "proxy" ? loginMs / 1000 : Infinity);

  // The token is in the query, which the access log leaves out, and is gone from the address bar at once.
  app.get<{ Querystring: { link?: unknown; again?: unknown } }>(
    "/share",
    { config: { isPublic: true } },
    (request, reply) => {
      const token = String(request.query.link);
      const link = links.find(token);
      if (!link) {
        const what = "This link has expired or was revoked.";
        return refuse(reply, 403, { what, consequence: "It no longer opens anything.", fix: "Ask for a new one." });
      }
      reply.header("cache-control", "no-store");
      if (cookiesNamed(request, LINK_COOKIE).some(([, held]) => held === token)) return reply.redirect("./");
      // A navigation does not show whether a proxy has ended HTTPS. So the Secure cookie is tried out first.
      const isBrowserOnLocalhost = isPlainLocalhost(request) && request.headers.accept?.includes("text/html") === true;
      const hasTried = request.query.again !== undefined;
      cookies.giveUntil(reply, COOKIE_PREFIX + link.id, token, link.expires, isBrowserOnLocalhost && hasTried);
      return reply.redirect(isBrowserOnLocalhost && !hasTried ? `share?link=${token}&again` : "./");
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
        return refuse(reply, 503, {
          what: "The link could not be saved.",
          consequence: "None was made.",
          fix: MEND_CONFIG,
        });
      if (made === "too many")
        return refuse(reply, 409, {
          what: `There are ${LINK_LIMIT} links already.`,
          consequence: "None was made.",
          fix: "Revoke some.",
        });
      const { token, ...link } = made;
      return reply.code(201).send({ ...link, path: `share?link=${token}` });
    },
  );

  app.delete<{ Params: { id: string } }>("/sharing/links/:id", ({ params }, reply) => {
    const outcome = links.revoke(params.id);
    if (outcome === "unread")
      return refuse(reply, 503, {
        what: "The links cannot be read.",
        consequence: "None was revoked.",
        fix: MEND_CONFIG,
      });
    if (outcome !== "unsaved") return reply.code(outcome === "revoked" ? 204 : 404).send();
    return refuse(reply, 503, {
      what: "The link is revoked, but that could not be saved.",
      consequence: "If the container restarts before /config can be written, the link will work again.",
      fix: MEND_CONFIG,
    });
  });
}
