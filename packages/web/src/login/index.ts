import { FIELD_BYTES } from "@baseimage-gui/auth/rules";
import type { Settings } from "@baseimage-gui/settings";
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Check } from "../access/guard.ts";
import { isPublic } from "../access/paths.ts";
import { peerOf } from "../access/proxies.ts";
import { refuse } from "../access/refusal.ts";
import { passwordLogin } from "./password-login.ts";

/** Two such headers mean that the proxy added its own to one that the client made up. */
function userNamedByProxy({ visitor, raw }: FastifyRequest, header: string): string | undefined {
  const [name = "", another] = (visitor.proxied && raw.headersDistinct[header.toLowerCase()]) || [];
  const isUsable = name !== "" && name.length <= FIELD_BYTES && another === undefined;
  return isUsable ? Buffer.from(name, "latin1").toString() : undefined;
}

function proxyOnly(header: string): Check {
  return (request, reply) => {
    if (!request.ws && isPublic(request.url)) return undefined;
    return refuse(reply, 403, {
      what: "This application is reached through single sign-on.",
      consequence: "No trusted proxy has said who you are.",
      fix: request.visitor.proxied
        ? `Have the proxy set the header ${header}, once, on every request and WebSocket.`
        : `Use the proxy's address. If you did, add ${peerOf(request.socket)} to WEB_TRUSTED_PROXIES.`,
    });
  };
}

/** Finds out who a request is from, and turns it away if that is no one. */
export function loginCheck(app: FastifyInstance, settings: Settings): Check {
  const header = settings.WEB_AUTHENTICATION_PROXY_HEADER;
  const otherwise = header && !settings.WEB_AUTHENTICATION ? proxyOnly(header) : passwordLogin(app, settings);
  return (request, reply) => {
    const user = header && userNamedByProxy(request, header);
    return user ? void Object.assign(request.visitor, { user, via: "proxy" }) : otherwise(request, reply);
  };
}
