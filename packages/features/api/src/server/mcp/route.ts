import { CLIPBOARD_LIMIT } from "@baseimage-gui/protocol";
import type { FastifyInstance, FastifyReply } from "fastify";
import type { AnyAction, Automation } from "../actions/action.ts";

interface Options {
  actions: AnyAction[];
  automation: Automation;
  applicationName: string;
  /** Throws if the caller has too many calls under way. */
  countCall(reply: FastifyReply): void;
}

/** The SDK is loaded at the first call. */
export async function mcpRoute(app: FastifyInstance, { countCall, ...offer }: Options): Promise<void> {
  // The SDK answers a wrong type or broken JSON in the protocol's own terms.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "string" }, (_, body, done) => done(null, body));

  let loading: Promise<(reply: FastifyReply) => Promise<Response>> | undefined;
  app.route({
    method: ["GET", "POST", "PUT", "PATCH", "DELETE"],
    url: "/mcp",
    schema: { hide: true },
    bodyLimit: CLIPBOARD_LIMIT,
    async handler({ method }, reply) {
      // There are no sessions to end, and the server has no stream of its own.
      if (method !== "POST") {
        const error = { code: -32000, message: "This is an MCP server. Send its messages with POST." };
        return reply.code(405).header("allow", "POST").send({ jsonrpc: "2.0", id: null, error });
      }
      loading ??= import("./transport.ts").then(({ startTransport }) => startTransport(offer, countCall));
      return (await loading)(reply);
    },
  });
}
