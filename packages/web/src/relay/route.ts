import type { FastifyInstance } from "fastify";
import { relay } from "./relay.ts";

export async function websockify(app: FastifyInstance): Promise<void> {
  app.get("/websockify", { websocket: true }, (viewer) => relay(viewer, "/tmp/vnc.sock"));
}
