import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { errorMessage } from "@baseimage-gui/errors";
import { type DefinedInterface, defineInterface, sessionBus, toPlain } from "dbus-native";
import type { Board } from "./board.ts";
import { busAddress, OBJECT, SERVICE } from "./names.ts";

const RETRY_MS = 250;
const CRITICAL = 2;

function describeInterface(board: Board): DefinedInterface {
  return defineInterface({
    name: SERVICE,
    methods: {
      Notify: {
        in: { app: "s", replaces: "u", icon: "s", summary: "s", body: "s", actions: "as", hints: "a{sv}", expiry: "i" },
        out: { id: "u" },
        handler: ({ replaces, summary, body, actions, hints, expiry }) => {
          const stays = expiry === 0 || toPlain<{ urgency?: number }>(hints).urgency === CRITICAL;
          return board.post({ replaces, summary, body, actions, stays });
        },
      },
      CloseNotification: { in: { id: "u" }, handler: ({ id }) => board.withdraw(id) },
      GetCapabilities: { out: { capabilities: "as" }, handler: () => ["summary", "body", "actions"] },
      GetServerInformation: {
        out: { name: "s", vendor: "s", version: "s", specification: "s" },
        handler: () => ({ name: "WebServices", vendor: "baseimage-gui", version: "1.0", specification: "1.2" }),
      },
    },
    signals: {
      NotificationClosed: { args: { id: "u", reason: "u" } },
      ActionInvoked: { args: { id: "u", key: "s" } },
    },
  });
}

/** Resolves or rejects when the connection has ended. */
async function serveOneConnection(board: Board, onOwned: () => void): Promise<void> {
  const bus = sessionBus({ busAddress, authMethods: ["EXTERNAL"] });
  bus.connection.on("error", () => {}).on("handlerError", (error) => console.error(errorMessage(error)));
  const definition = describeInterface(board);
  const start = async (): Promise<void> => {
    await bus.export(OBJECT, definition);
    board.on("closed", (id, reason) => definition.emit.NotificationClosed?.(id, reason));
    board.on("invoked", (id, key) => definition.emit.ActionInvoked?.(id, key));
    // If the image runs a notification daemon of its own, this waits in line behind it.
    await bus.ownName(SERVICE, 0);
    onOwned();
  };
  try {
    await Promise.all([once(bus.connection.stream, "close"), start()]);
  } finally {
    board.removeAllListeners("closed").removeAllListeners("invoked");
    bus.connection.stream.destroy();
  }
}

/** Keeps the service on the session bus, which may start later than we do, or start again. */
export async function stayOnBus(board: Board, onOwned: () => void): Promise<never> {
  for (;;) {
    await serveOneConnection(board, onOwned).catch(() => {});
    await delay(RETRY_MS);
  }
}
