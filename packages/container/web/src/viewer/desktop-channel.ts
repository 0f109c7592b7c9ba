// The messages that every page has, whatever features are on: see packages/common/protocol.
import {
  CLIPBOARD_LIMIT,
  CONTENT_TYPES,
  type DesktopRequest,
  HEARTBEAT_MS,
  type Notice,
  TYPED_AT_ONCE,
} from "@baseimage-gui/protocol";
import { keyEvents } from "@baseimage-gui/rfb/client-messages";
import type { ClipboardAccess } from "@baseimage-gui/session/clipboard-access";
import type { Desktop } from "@baseimage-gui/session/desktop";
import { boolean, maxLength, optional, picklist, pipe, string, union } from "valibot";
import type { Channel } from "./channel.ts";
import { wholeNumber } from "./fields.ts";
import type { ScreenSize } from "./screen-size.ts";
import { startApplication } from "./start-application.ts";

interface State {
  desktop: Desktop;
  clipboard: ClipboardAccess;
  screenSize: ScreenSize;
}

const TYPING = { needs: "control", input: "AcceptKeyEvents", way: "typing" } as const;

export const desktopChannel: Channel<DesktopRequest, Notice, State> = {
  receives: {
    readClipboard: { needs: "control", fields: {} },
    writeClipboard: {
      needs: "control",
      fields: { contentType: picklist(CONTENT_TYPES) },
      bodyLimit: CLIPBOARD_LIMIT,
      input: true,
    },
    activate: { needs: "control", fields: { window: wholeNumber(0, 2 ** 32 - 1) }, input: "AcceptPointerEvents" },
    tray: {
      needs: "control",
      fields: { item: string(), action: union([picklist(["activate", "menu"]), wholeNumber(-(2 ** 31), 2 ** 31 - 1)]) },
      input: "AcceptPointerEvents",
    },
    startApplication: { needs: "control", fields: { action: picklist(["start", "restart"]) } },
    // A character may take two of a string's units.
    type: { ...TYPING, fields: { text: pipe(string(), maxLength(2 * TYPED_AT_ONCE)) } },
    lendKey: { ...TYPING, fields: { keysym: wholeNumber(1, 0x1fffffff) } },
    setLocks: { ...TYPING, fields: { capsLock: optional(boolean()), numLock: optional(boolean()) } },
    confirmInput: { needs: "control", fields: {}, input: true, way: "vnc" },
    settle: { needs: "control", fields: {}, input: true },
    sizing: { needs: "control", fields: { wantsSize: boolean(), hasSize: boolean() } },
  },
  sends: {
    heartbeat: { needs: "view", isState: true },
    application: { needs: "view", isState: true },
    windows: { needs: "view", isState: true },
    leastScreen: { needs: "view", isState: true },
    tray: { needs: "view", isState: true },
    sizeIsFree: { needs: "control", isState: true },
    clipboard: { needs: "control", isState: true },
  },
  open(page, { desktop, clipboard, screenSize }) {
    const notify = (notice: Notice, cause?: unknown): unknown => cause === page || page.send(notice);
    const heartbeat = setInterval(notify, HEARTBEAT_MS, { type: "heartbeat" });
    desktop.on("notice", notify);
    for (const notice of desktop.news()) notify(notice);
    return {
      async readClipboard() {
        await desktop.catchUp();
        const content = await clipboard.read();
        return { contentType: content?.type, body: content?.bytes };
      },
      async writeClipboard({ contentType: type }, bytes) {
        await desktop.catchUp();
        await clipboard.write({ type, bytes }, page);
      },
      activate: async ({ window }) => (await desktop.reach()).activate(window),
      tray: async (request) => ({ menu: await desktop.trayItems.carryOut(request) }),
      startApplication: (request) => startApplication(desktop, request),
      type: async ({ text }) =>
        (await desktop.reach()).keyboard.type(text, (events) => page.input.send(keyEvents(events))),
      lendKey: async ({ keysym }) => (await desktop.reach()).keyboard.lendKey(keysym),
      setLocks: async (locks) => (await desktop.reach()).keyboard.setLocks(locks),
      confirmInput: () => page.input.send([]),
      settle: async () => (await desktop.reach()).settle(),
      sizing: (sizing) => screenSize.report(page, sizing),
      onClose() {
        clearInterval(heartbeat);
        desktop.off("notice", notify);
        screenSize.leave(page);
      },
    };
  },
};
