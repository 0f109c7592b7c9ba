import type { ClipboardWay } from "@baseimage-gui/settings";
import type { FastifyInstance } from "fastify";
import { routeOf } from "./action-routes.ts";
import { type Automation, schemaOf } from "./actions/action.ts";
import { readClipboard, writeClipboard } from "./actions/clipboard.ts";
import { withStatus } from "./answers.ts";

/** A ban is answered before the body is read. */
export async function clipboardRoutes(app: FastifyInstance, { automation }: { automation: Automation }): Promise<void> {
  const check = (way: ClipboardWay) => async (): Promise<void> => {
    try {
      automation.clipboard.check(way);
    } catch (error) {
      throw withStatus(error);
    }
  };
  app.addContentTypeParser("image/png", { parseAs: "buffer" }, (_, body, done) => done(null, body));
  app.route({ ...routeOf(readClipboard, automation), onRequest: check("out") });

  const write = routeOf(writeClipboard, automation);
  const content = {
    "application/json": { schema: schemaOf(writeClipboard) },
    "text/plain": { schema: { type: "string" } },
    "image/png": { schema: {} },
  };
  app.route({ ...write, schema: { ...write.schema, body: { content } }, onRequest: check("in") });
}
