import { explain, quote } from "@baseimage-gui/errors";
import { busAddress, stayOnBus } from "@baseimage-gui/session-bus/connection";
import type { FastifyInstance } from "fastify";
import type { WebSocket } from "ws";
import type { ToPage } from "../protocol.ts";
import { notificationService } from "./service.ts";
import { NotificationStore } from "./store.ts";

const BUS_WAIT_MS = 3000;
const UNSENT_LIMIT = 256 * 1024;
const ANSWER_LIMIT = 4096;

function servePage(store: NotificationStore, socket: WebSocket): void {
  const send = (message: ToPage): void => {
    if (socket.bufferedAmount < UNSENT_LIMIT) socket.send(JSON.stringify(message));
  };
  store.on("message", send);
  socket.on("close", () => store.off("message", send));
  socket.on("message", (data: Buffer) => {
    try {
      store.answer(JSON.parse(data.toString("utf8", 0, ANSWER_LIMIT)));
    } catch {
      socket.close(1007, "That is no answer to a notification.");
    }
  });
}

/** Resolves once the service is on the bus: applications look for it only as they start. */
export async function start(): Promise<NotificationStore> {
  const store = new NotificationStore().setMaxListeners(0);
  if (!(await stayOnBus(notificationService(store), BUS_WAIT_MS))) {
    const what = `The session bus at ${quote(busAddress)} does not answer.`;
    const fix = "Check the service dbus, and DBUS_SESSION_BUS_ADDRESS.";
    console.error(`WARNING: ${explain({ what, consequence: "There are no notifications until it does.", fix })}`);
  }
  return store;
}

export async function routes(app: FastifyInstance, _: unknown, store: NotificationStore): Promise<void> {
  app.get("/ws-notification", { websocket: true, config: { messageLimit: ANSWER_LIMIT } }, (socket) =>
    servePage(store, socket),
  );
}
