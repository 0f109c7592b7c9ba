import { hash, timingSafeEqual } from "node:crypto";
import { plainAddress } from "@baseimage-gui/http/proxies";
import { refuse } from "@baseimage-gui/http/refusal";
import { GATEWAY_KEY_HEADER } from "@baseimage-gui/protocol";
import type { FastifyReply, FastifyRequest } from "fastify";
import { HEALTH_PATH } from "./paths.ts";

/** Desktops share a network, so the gateway is known by a key and not by its address. */
export function admitOnlyGateway(
  keyHash: string,
): (request: FastifyRequest, reply: FastifyReply) => FastifyReply | undefined {
  const known = Buffer.from(keyHash, "hex");
  return ({ headers, visitor, ws, routeOptions }, reply) => {
    if (timingSafeEqual(hash("sha256", `${headers[GATEWAY_KEY_HEADER]}`, "buffer"), known)) {
      const address = plainAddress(`${headers["x-forwarded-for"]}`) ?? visitor.address;
      return void Object.assign(visitor, { address, secure: headers["x-forwarded-proto"] === "https", proxied: true });
    }
    if (routeOptions.url === HEALTH_PATH && !ws) return undefined;
    return refuse(reply, 403, (t) => ({
      what: t("This desktop is reached through its gateway."),
      consequence: t("The request was refused."),
      fix: t("Use the gateway's address."),
    }));
  };
}
