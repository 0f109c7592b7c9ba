import { CLIPBOARD_LIMIT } from "@baseimage-gui/protocol";
import { checkClipboard, desktop } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { attend } from "./attend.ts";
import { DONE, objectOf, PNG, reachDesktop } from "./shared.ts";

const TEXT = { schema: objectOf({ text: { type: "string" } }) };

export async function clipboardRoutes(app: FastifyInstance): Promise<void> {
  app.addContentTypeParser("image/png", { parseAs: "buffer" }, (_, body, done) => done(null, body));

  const read = {
    summary: "The clipboard: its text, which is empty if there is none, or its picture",
    response: { 200: { description: "The content.", content: { "application/json": TEXT, "image/png": PNG } } },
  };
  app.get("/clipboard", { schema: read, onRequest: async () => checkClipboard("out") }, async (request, reply) => {
    const content = await attend(request, async () => (await reachDesktop()).readClipboard());
    return content?.type === "image/png"
      ? reply.type(content.type).send(content.bytes)
      : { text: content?.bytes.toString() ?? "" };
  });

  const write = {
    summary: "Put text or a picture in the clipboard",
    body: {
      content: { "application/json": TEXT, "text/plain": { schema: { type: "string" } }, "image/png": { schema: {} } },
    },
    response: DONE,
  };
  app.put<{ Body?: Buffer | string | { text: string } }>(
    "/clipboard",
    { schema: write, bodyLimit: CLIPBOARD_LIMIT, onRequest: async () => checkClipboard("in") },
    async (request, reply) => {
      const { body = "" } = request;
      const content = Buffer.isBuffer(body)
        ? ({ type: "image/png", bytes: body } as const)
        : ({ type: "text/plain", bytes: Buffer.from(typeof body === "string" ? body : body.text) } as const);
      await attend(request, async () => (await reachDesktop()).writeClipboard(content));
      desktop.emit("notice", { type: "copied" });
      return reply.code(204).send();
    },
  );
}
