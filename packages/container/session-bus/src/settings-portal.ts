// The Settings interface of the XDG desktop portal, from which libadwaita, browsers and many others learn that the
// user prefers dark colours. It has no other interface, so programs go on using their own dialogs.
import { DBusError, defineInterface, Variant } from "dbus-native";
import type { BusService } from "./connection.ts";

const NAMESPACE = "org.freedesktop.appearance";
const PREFER_DARK = 1;
const APPEARANCE: Record<string, Variant> = { "color-scheme": new Variant("u", PREFER_DARK) };
const ALLOW_REPLACEMENT = 1;

function read({ namespace, key }: { namespace: string; key: string }): Variant {
  if (namespace === NAMESPACE && Object.hasOwn(APPEARANCE, key)) return APPEARANCE[key] as Variant;
  throw Object.assign(new DBusError("There is no such setting."), {
    dbusName: "org.freedesktop.portal.Error.NotFound",
  });
}

/** An empty pattern stands for all, and one may end in `*`. */
const matches = (pattern: string): boolean =>
  pattern === "" || pattern === NAMESPACE || (pattern.endsWith("*") && NAMESPACE.startsWith(pattern.slice(0, -1)));

export const darkSettingsPortal: BusService = async (bus) => {
  const setting = { in: { namespace: "s", key: "s" }, out: { value: "v" } };
  const definition = defineInterface({
    name: "org.freedesktop.portal.Settings",
    methods: {
      ReadOne: { ...setting, handler: read },
      // The older call wraps its value twice.
      Read: { ...setting, handler: (names) => new Variant("v", read(names)) },
      ReadAll: {
        in: { patterns: "as" },
        out: { values: "a{sa{sv}}" },
        handler: ({ patterns }) => (patterns.length === 0 || patterns.some(matches) ? { [NAMESPACE]: APPEARANCE } : {}),
      },
    },
    properties: { version: { type: "u", access: "read", value: 2 } },
    signals: { SettingChanged: { args: { namespace: "s", key: "s", value: "v" } } },
  });
  await bus.export("/org/freedesktop/portal/desktop", definition);
  await bus.ownName("org.freedesktop.portal.Desktop", ALLOW_REPLACEMENT);
};
