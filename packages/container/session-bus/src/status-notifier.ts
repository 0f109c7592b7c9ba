// The newer kind of tray, in which a program describes its icon on the bus: the StatusNotifierItem specification.
// This is its watcher and its host in one.
import type { MenuEntry } from "@baseimage-gui/protocol";
import { defineInterface, type Message, type MessageBus, toPlain, Variant } from "dbus-native";
import type { BusService } from "./connection.ts";
import { flattenMenu, LONGEST_LABEL } from "./menu.ts";

const WATCHER = "org.kde.StatusNotifierWatcher";
const ITEM = "org.kde.StatusNotifierItem";
const MENU = "com.canonical.dbusmenu";
const MOST_ITEMS = 16;
const ANSWER_MS = 3000;
const ALLOW_REPLACEMENT = 1;
const ALL_LEVELS = -1;

export class StatusItem {
  title = "";
  readonly destination: string;
  readonly path: string;
  readonly #bus: MessageBus;

  constructor(bus: MessageBus, destination: string, path: string) {
    this.#bus = bus;
    this.destination = destination;
    this.path = path;
  }

  async #call<Answer>(message: Message): Promise<Answer> {
    const { destination, path } = this;
    return toPlain<Answer>(await this.#bus.invoke({ destination, path, ...message }, { timeout: ANSWER_MS }));
  }

  #property(name: string): Promise<unknown> {
    const message = { interface: "org.freedesktop.DBus.Properties", member: "Get", signature: "ss" };
    return this.#call({ ...message, body: [ITEM, name] }).catch(() => undefined);
  }

  async readTitle(): Promise<void> {
    const names = await Promise.all([this.#property("Title"), this.#property("Id")]);
    this.title = String(names.find((name) => typeof name === "string" && name) ?? "").slice(0, LONGEST_LABEL);
  }

  /** Does what a click on the icon does. Resolves with false for an item that has only its menu. */
  async activate(): Promise<boolean> {
    if ((await this.#property("ItemIsMenu")) === true) return false;
    return this.#call({ interface: ITEM, member: "Activate", signature: "ii", body: [0, 0] }).then(
      () => true,
      () => false,
    );
  }

  async #callMenu<Answer>(member: string, signature: string, body: unknown[]): Promise<Answer> {
    const path = await this.#property("Menu");
    if (typeof path !== "string") throw new Error("This icon has no menu.");
    return this.#call({ path, interface: MENU, member, signature, body });
  }

  /** Empty for an item that shows a menu of its own instead. */
  async menu(): Promise<MenuEntry[]> {
    await this.#callMenu("AboutToShow", "i", [0]).catch(() => {});
    const [, layout] = await this.#callMenu<unknown[]>("GetLayout", "iias", [0, ALL_LEVELS, []]).catch(() => []);
    if (!layout) await this.#call({ interface: ITEM, member: "ContextMenu", signature: "ii", body: [0, 0] });
    return flattenMenu(layout);
  }

  /** A program may answer only when the dialog that the entry opens has closed, so no one waits for that. */
  choose(entry: number): void {
    this.#callMenu("Event", "isvu", [entry, "clicked", new Variant("s", ""), 0]).catch(() => {});
  }
}

export interface Host {
  /** Gets all the items whenever they have changed. */
  setStatusItems(items: StatusItem[]): void;
  /** Set by the watcher. It leaves the bus and comes back, upon which every item registers. */
  callForItems?(): void;
}

export function statusNotifierWatcher(host: Host): BusService {
  const report = (items: StatusItem[]): void => host.setStatusItems(items);
  return async (bus, ended) => {
    const items = new Map<string, StatusItem>();
    const changed = (): void => report([...items.values()]);

    /** KDE's items give their name on the bus, Ayatana's their path, and some both. */
    const register = async (service: string, sender: string): Promise<void> => {
      const [, name, path = "/StatusNotifierItem"] = /^([^/]*)(\/.*)?$/s.exec(service) ?? [];
      const item = new StatusItem(bus, name || sender, path);
      const key = item.destination + path;
      if (items.has(key) || items.size >= MOST_ITEMS) return;
      items.set(key, item);
      definition.emit.StatusNotifierItemRegistered?.(key);
      await item.readTitle();
      if (!(await bus.invokeDbus({ member: "NameHasOwner", signature: "s", body: [item.destination] }))) {
        drop(item.destination);
      }
      changed();
    };
    const drop = (name: string): void => {
      for (const [key, { destination }] of items) {
        if (destination !== name) continue;
        items.delete(key);
        definition.emit.StatusNotifierItemUnregistered?.(key);
        changed();
      }
    };

    const service = { service: "s" };
    const definition = defineInterface({
      name: WATCHER,
      methods: {
        RegisterStatusNotifierItem: {
          in: service,
          // The item cannot answer questions while it waits for this answer.
          handler: (given, { sender = "" }) => void register(given.service, sender).catch(() => {}),
        },
        RegisterStatusNotifierHost: { in: service, handler: () => {} },
      },
      properties: {
        RegisteredStatusNotifierItems: { type: "as", access: "read", get: () => [...items.keys()] },
        IsStatusNotifierHostRegistered: { type: "b", access: "read", value: true },
        ProtocolVersion: { type: "i", access: "read", value: 0 },
      },
      signals: {
        StatusNotifierItemRegistered: { args: service },
        StatusNotifierItemUnregistered: { args: service },
        StatusNotifierHostRegistered: {},
      },
    });

    ended.addEventListener("abort", () => report([]));
    bus.connection.on("message", ({ sender, member, body = [] }) => {
      if (sender === "org.freedesktop.DBus" && member === "NameOwnerChanged" && body[2] === "") drop(String(body[0]));
    });
    await Promise.all([
      bus.addMatch("type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg2=''"),
      bus.export("/StatusNotifierWatcher", definition),
    ]);
    const takeName = async (): Promise<void> => void (await bus.requestName(WATCHER, ALLOW_REPLACEMENT));
    await takeName();
    host.callForItems = () =>
      void bus
        .releaseName(WATCHER)
        .then(takeName)
        .catch(() => {});
  };
}
