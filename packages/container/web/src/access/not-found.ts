import { refuse, wantsPage } from "@baseimage-gui/http/refusal";
import type { FastifyReply } from "fastify";

export function sayNotFound(reply: FastifyReply): FastifyReply {
  if (!wantsPage(reply.request)) return reply.code(404).send({ message: "There is no such route." });
  return refuse(reply, 404, (t) => ({
    what: t("There is no such page."),
    consequence: t("The request was refused."),
    fix: t("Check the address."),
  }));
}
