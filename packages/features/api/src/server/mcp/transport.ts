import { whenOver } from "@baseimage-gui/web";
import { createMcpHandler } from "@modelcontextprotocol/server";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Caller } from "../actions/action.ts";
import { CALLER_LEFT } from "../answers.ts";
import { type Offer, toolServers } from "./tools.ts";

function parse(body: unknown): unknown {
  try {
    return JSON.parse(body as string);
  } catch {
    return undefined;
  }
}

/** Those that the protocol defines. The token stays with the guard. */
const headersOf = ({ headers }: FastifyRequest): [string, string][] =>
  Object.entries(headers).flatMap(([name, value]) =>
    /^(accept$|content-type$|mcp-)/.test(name) ? [[name, String(value)]] : [],
  );

/** Streamable HTTP without sessions: each request gets a server of its own, in whichever revision it speaks. */
export function startTransport(
  offer: Offer,
  countCall: (reply: FastifyReply) => void,
): (reply: FastifyReply) => Promise<Response> {
  const serverFor = toolServers(offer);
  // The tools never change, and a stream that waited for that would keep the application from sleeping.
  const handler = createMcpHandler(({ authInfo }) => serverFor(authInfo?.extra?.caller as Caller), {
    maxSubscriptions: 0,
  });
  return (reply) => {
    const { request } = reply;
    const parsedBody = parse(request.body);
    // The revision of March 2025 allows batches, which must not get round the limit on calls.
    reply.raw.setMaxListeners(0);
    if (Array.isArray(parsedBody)) for (let count = 1; count < parsedBody.length; count++) countCall(reply);
    const gone = new AbortController();
    whenOver(reply, () => gone.abort(CALLER_LEFT));
    const { signal } = gone;
    const authInfo = {
      token: "",
      clientId: request.visitor.address,
      scopes: [],
      extra: { caller: { request, callerLeft: signal } },
    };
    // The SDK wants an address, and makes no use of it.
    const asked = new Request("http://localhost/mcp", { method: "POST", headers: headersOf(request), signal });
    return handler.fetch(asked, { parsedBody, authInfo });
  };
}
