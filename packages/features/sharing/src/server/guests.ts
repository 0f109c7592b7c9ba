import { randomBytes } from "node:crypto";
import type { ShareLink, ShareLinks } from "@baseimage-gui/auth";
import type { Ending } from "@baseimage-gui/protocol";
import { type Check, cookiesNamed, type Guests, isForGuests, type Login, refuse } from "@baseimage-gui/web";
import type { FastifyReply, FastifyRequest } from "fastify";
import { Visits } from "./visits.ts";

/** `share_LINK_VISIT`. Each visit has a cookie of its own, so that two tabs that are opened at once lose none. */
const LINK_COOKIE = /^share_[\da-f]{8}(_[\da-f]{16})?$/;

/** Those who have opened a share link, known by their cookies. Other containers' on this host name come too. */
export class LinkGuests implements Guests {
  readonly #links: ShareLinks;
  readonly #cookies: Login["cookies"];
  readonly #visits = new Visits();

  constructor(links: ShareLinks, cookies: Login["cookies"]) {
    this.#links = links;
    this.#cookies = cookies;
  }

  holds(request: FastifyRequest, token: string): boolean {
    return this.#valid(request).some((held) => held.token === token);
  }

  /** The cookies of ended links go, since they would be taken for the reason when this one ends. */
  welcome(reply: FastifyReply, { id, expires }: ShareLink, token: string, wantsPlainCopy: boolean): void {
    this.#cookies.giveUntil(reply, `share_${id}_${randomBytes(8).toString("hex")}`, token, expires, wantsPlainCopy);
    for (const [name, held] of cookiesNamed(reply.request, LINK_COOKIE)) {
      if (this.#endingOf(name, held)) this.#cookies.remove(reply, name);
    }
  }

  admit(request: FastifyRequest, reply: FastifyReply, otherwise: Check): FastifyReply | undefined {
    const valid = this.#valid(request);
    const held = valid.find(({ access }) => access === "control") ?? valid[0];
    if (!held) return otherwise(request, reply);
    if (!isForGuests(request)) {
      return refuse(reply, 403, (t) => ({
        what: t("A share link opens the screen only."),
        consequence: t("The request was refused."),
        fix: t("Log in."),
      }));
    }
    const ended = request.ws ? this.#visits.follow(held.name, held.ended, request.socket) : held.ended;
    return void Object.assign(request.visitor, { via: "link", link: { id: held.id, access: held.access }, ended });
  }

  endingOf(request: FastifyRequest): Ending | undefined {
    if (this.#valid(request).length > 0) return undefined;
    return cookiesNamed(request, LINK_COOKIE)
      .map(([name, token]) => this.#endingOf(name, token))
      .findLast(Boolean);
  }

  dismiss(reply: FastifyReply, ending: Ending): void {
    for (const [name, token] of cookiesNamed(reply.request, LINK_COOKIE)) {
      if (!this.#links.find(token) && !this.#links.endingOf(token)) continue;
      this.#cookies.remove(reply, name);
      // A name without a visit is the same in every guest's browser.
      if (LINK_COOKIE.exec(name)?.[1]) this.#visits.dismiss(name, ending);
    }
  }

  #endingOf(name: string, token: string): Ending | undefined {
    return this.#links.find(token) ? this.#visits.endingOf(name) : this.#links.endingOf(token);
  }

  #valid(request: FastifyRequest): (ShareLink & { name: string; token: string; ended: AbortSignal })[] {
    return cookiesNamed(request, LINK_COOKIE).flatMap(([name, token]) => {
      const link = this.#links.find(token);
      return link && !this.#visits.endingOf(name) ? { ...link, name, token } : [];
    });
  }
}
