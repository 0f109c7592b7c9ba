import type { FastifyInstance } from "fastify";
import { attend } from "./attend.ts";
import { objectOf, PNG, reachDesktop } from "./shared.ts";
import { reachApplication } from "./waking.ts";

const [integer, string, boolean] = [{ type: "integer" }, { type: "string" }, { type: "boolean" }];
const WINDOW = objectOf({
  ...{ id: integer, title: string, class: string, x: integer, y: integer, width: integer, height: integer },
  ...{ isActive: boolean, isMinimised: boolean, isMain: boolean },
});

export async function screenRoutes(app: FastifyInstance): Promise<void> {
  let latest: Promise<unknown> = Promise.resolve();
  const picture = {
    summary: "The screen, without the pointer",
    response: { 200: { description: "A PNG.", content: { "image/png": PNG } } },
  };
  app.get("/screenshot", { schema: picture }, async (request, reply) => {
    const png = await attend(request, async (checkpoint) => {
      const session = await reachApplication();
      // One at a time, for memory's sake. A resize on the way spoils one, so there is a second try.
      const taking = latest.then(checkpoint).then(() => session.screenshot().catch(() => session.screenshot()));
      latest = taking.catch(() => {});
      return taking;
    });
    return reply.type("image/png").send(png);
  });

  const windows = {
    summary: "The windows, oldest first",
    response: { 200: { description: "The list.", type: "array", items: WINDOW } },
  };
  app.get("/windows", { schema: windows }, (request) => attend(request, async () => (await reachDesktop()).windows()));
}
