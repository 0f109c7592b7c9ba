import type { BusService } from "@baseimage-gui/session-bus/connection";
import { type DefinedInterface, defineInterface, toPlain } from "dbus-native";
import { OBJECT, SERVICE } from "../names.ts";
import type { NotificationStore } from "./store.ts";

const CRITICAL = 2;

function describeInterface(store: NotificationStore): DefinedInterface {
  return defineInterface({
    name: SERVICE,
    methods: {
      Notify: {
        in: { app: "s", replaces: "u", icon: "s", summary: "s", body: "s", actions: "as", hints: "a{sv}", expiry: "i" },
        out: { id: "u" },
        handler: ({ replaces, summary, body, actions, hints, expiry }) => {
          const stays = expiry === 0 || toPlain<{ urgency?: number }>(hints).urgency === CRITICAL;
          return store.post({ replaces, summary, body, actions, stays });
        },
      },
      CloseNotification: { in: { id: "u" }, handler: ({ id }) => store.withdraw(id) },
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

export function notificationService(store: NotificationStore): BusService {
  return async (bus, ended) => {
    const definition = describeInterface(store);
    ended.addEventListener("abort", () => store.removeAllListeners("closed").removeAllListeners("invoked"));
    store.on("closed", (id, reason) => definition.emit.NotificationClosed?.(id, reason));
    store.on("invoked", (id, key) => definition.emit.ActionInvoked?.(id, key));
    await bus.export(OBJECT, definition);
    // If the image runs a notification daemon of its own, this waits in line behind it.
    await bus.ownName(SERVICE, 0);
  };
}
