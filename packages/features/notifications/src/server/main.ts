import { explain, quote } from "@baseimage-gui/errors";
import { busAddress, stayOnBus } from "@baseimage-gui/session-bus/connection";
import { servePending } from "@baseimage-gui/web";
import type { FastifyInstance } from "fastify";
import { notificationService } from "./service.ts";
import { NotificationStore } from "./store.ts";

const BUS_WAIT_MS = 3000;
const ANSWER_LIMIT = 4096;

/** Resolves once the service is on the bus: applications look for it only as they start. */
export async function start(): Promise<NotificationStore> {
  const store = new NotificationStore();
  if (!(await stayOnBus(notificationService(store), BUS_WAIT_MS))) {
    const what = `The session bus at ${quote(busAddress)} does not answer.`;
    const fix = "Check the service dbus, and DBUS_SESSION_BUS_ADDRESS.";
    console.error(`WARNING: ${explain({ what, consequence: "There are no notifications until it does.", fix })}`);
  }
  return store;
}

export async function routes(app: FastifyInstance, _: unknown, store: NotificationStore): Promise<void> {
  app.get("/ws-notification", { websocket: true, config: { messageLimit: ANSWER_LIMIT } }, (socket, { visitor }) => {
    servePending(socket, visitor, store.open, (notice, { action }) => store.answer(notice, action));
    socket.on("close", store.addPage());
  });
}
