import { checkClipboard } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { routeOf } from "./action-routes.ts";
import { schemaOf } from "./actions/action.ts";
import { readClipboard, writeClipboard } from "./actions/clipboard.ts";
import type { Input } from "./input.ts";

/** A ban is answered before the body is read. */
export async function clipboardRoutes(app: FastifyInstance, { input }: { input: Input }): Promise<void> {
  app.addContentTypeParser("image/png", { parseAs: "buffer" }, (_, body, done) => done(null, body));
  app.route({ ...routeOf(readClipboard, input), onRequest: async () => checkClipboard("out") });

  const write = routeOf(writeClipboard, input);
  const content = {
    "application/json": { schema: schemaOf(writeClipboard) },
    "text/plain": { schema: { type: "string" } },
    "image/png": { schema: {} },
  };
  app.route({ ...write, schema: { ...write.schema, body: { content } }, onRequest: async () => checkClipboard("in") });
}
