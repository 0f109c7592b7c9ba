import { noteGarbage } from "@baseimage-gui/memory";
import type { ClipboardChange } from "@baseimage-gui/protocol";
import type { Connection } from "@baseimage-gui/x-client/connection";
import type { Box, Size } from "@baseimage-gui/x-client/geometry";
import { Clipboard } from "./clipboard/clipboard.ts";
import type { Content } from "./clipboard/clipboard-reader.ts";
import { Keyboard } from "./input/keyboard.ts";
import { catchUp } from "./input/keymap.ts";
import { awaitRelease } from "./input/pointer.ts";
import { type ViewerDevices, viewerDevices } from "./input/viewer-devices.ts";
import { Backdrop } from "./screen/backdrop.ts";
import { limitCompositor } from "./screen/compositor-limit.ts";
import { checksum, screenSize, screenshot } from "./screen/screenshot.ts";
import { type TrayButton, type TrayIcon, XEmbedTray } from "./tray/xembed-tray.ts";
import type { MainWindowOptions } from "./windows/main-windows.ts";
import { describeWindows, type WindowDetails } from "./windows/window-details.ts";
import { keepWindows } from "./windows/window-keeper.ts";
import { activate, close, type Window } from "./windows/windows.ts";

export { keysyms } from "@baseimage-gui/x-client/library";
export type { Content, MainWindowOptions, TrayButton, TrayIcon, Window, WindowDetails };

export interface Listeners {
  /** Another program has changed the clipboard. */
  onClipboard(change: ClipboardChange): void;
  /** At first, and whenever a window may have changed. `hasListChanged` also tells of one that came and went unseen. */
  onWindows(windows: Window[], leastScreen: Size, hasListChanged: boolean): void;
  onFailure(part: string, error: unknown): void;
  /** With this, the session has a tray. */
  onTrayIcons?(icons: TrayIcon[]): void;
}

export interface Session {
  /** For features with requests of their own. */
  connection: Connection;
  /** Resolves when the X server has gone. */
  closed: Promise<void>;
  readClipboard(): Promise<Content | undefined>;
  writeClipboard(content: Content): Promise<void>;
  activate(window: number): void;
  close(window: number): void;
  windows(): Promise<WindowDetails[]>;
  /** Writes a line of ASCII behind all windows. */
  setCaption(caption: string): void;
  tray: Pick<XEmbedTray, "click" | "showButtons"> | undefined;
  viewerDevices: ViewerDevices;
  keyboard: Keyboard;
  screenSize(): Promise<Size>;
  /** A PNG of the screen or of a box on it, scaled down to `size` if that is given. */
  screenshot(box?: Box, size?: Size): Promise<Buffer>;
  /** Changes when a pixel in the box does. */
  checksum(box: Box): Promise<number>;
  /** Resolves once the application has read the keys so far, and fetched what they paste. */
  settle(): Promise<void>;
  /** Resolves once these buttons, in VNC's mask, are up for the applications too. */
  awaitRelease(buttons: number): Promise<void>;
}

/** Of a screenshot, on its way to the caller. */
const COPIES = 4;
/** Enough for the largest clipboard, in parts. */
const MOST_ROUNDS = 100;

/** A paste takes the application several requests, so it has settled once a round passes without one. */
async function settle(x: Connection, clipboard: Clipboard): Promise<void> {
  for (let round = 0, seen = -1; seen !== clipboard.handovers && round < MOST_ROUNDS; round++) {
    seen = clipboard.handovers;
    await catchUp(x);
  }
}

/** Looks after the windows from now on. A part that cannot start, as for want of an extension, costs only itself. */
export async function openSession(
  x: Connection,
  { onClipboard, onWindows, onTrayIcons, onFailure }: Listeners,
  options: MainWindowOptions,
): Promise<Session> {
  const clipboard = new Clipboard(x);
  const backdrop = new Backdrop(x);
  const tray = onTrayIcons && new XEmbedTray(x, backdrop, onTrayIcons);
  const devices = viewerDevices(x);
  // They take turns, since that of a photograph is nearly as large as the screen.
  let lastScreenshot = Promise.resolve();
  const parts = {
    "the windows": keepWindows(x, options, onWindows),
    "the clipboard": clipboard.watch(onClipboard),
    "the backdrop": backdrop.show(),
    "the compositor": limitCompositor(x),
    "the tray": tray?.open(),
    "held keys": Promise.all([devices.prepareKeyboard(), devices.releaseAbandonedButtons()]),
  };
  await Promise.all(Object.entries(parts).map(([name, part]) => part?.catch((error) => onFailure(name, error))));
  return {
    connection: x,
    tray,
    viewerDevices: devices,
    keyboard: new Keyboard(x),
    setCaption: (caption) => backdrop.say(caption),
    closed: x.closed,
    readClipboard: () => clipboard.read(),
    writeClipboard: (content) => clipboard.write(content),
    activate: (window) => activate(x, window),
    close: (window) => close(x, window),
    windows: () => describeWindows(x),
    screenSize: () => screenSize(x),
    screenshot(box, size) {
      const picture = lastScreenshot.then(() => screenshot(x, box, size));
      lastScreenshot = picture.then(({ length }) => noteGarbage(COPIES * length)).catch(() => {});
      return picture;
    },
    checksum: (box) => checksum(x, box),
    settle: () => settle(x, clipboard),
    awaitRelease: (buttons) => awaitRelease(x, buttons),
  };
}
