// The messages that every page has: images and large text in the clipboard, the windows, and the application's state.
// A page asks for the channel with "?paced=1", and the server speaks first.

export const CLIPBOARD_LIMIT_MB = 16;
export const CLIPBOARD_LIMIT = CLIPBOARD_LIMIT_MB * 1024 * 1024;
/** The server is never silent for longer. */
export const HEARTBEAT_MS = 10_000;

/** The most characters in one message. */
export const TYPED_AT_ONCE = 60;

/** One that is left out stays as it is. */
export interface Locks {
  capsLock?: boolean;
  numLock?: boolean;
}

export const CONTENT_TYPES = ["text/plain", "image/png"] as const;
export type ContentType = (typeof CONTENT_TYPES)[number];

/**
 * A program has "copied" something, or another page or the API has "written" it. Or the clipboard is empty, because it
 * was "cleared" on purpose or "abandoned" by a program that has ended.
 */
export type ClipboardChange = "copied" | "written" | "cleared" | "abandoned";

export interface WindowSummary {
  id: number;
  title: string;
  isActive: boolean;
  /** Of the active one, unless it fills the screen. A page that shows a part of the screen turns to it. */
  box?: { x: number; y: number; width: number; height: number };
}

/** An icon in the tray. */
export interface TrayItem {
  id: string;
  title: string;
}

/** A line of a tray item's menu. The entries of a submenu follow its title, one deeper. */
export interface MenuEntry {
  id: number;
  label: string;
  depth: number;
  canChoose: boolean;
  isChecked?: boolean;
}

/** A click on a tray item, a wish for its menu, or the id of an entry in that. */
export type TrayRequest = { type: "tray"; item: string; action: "activate" | "menu" | number };

/**
 * "held" is down until someone starts it, and "stopping" on its way there. "failing" waits out a crash loop. With
 * "stopped", the container ends too.
 */
export type ApplicationState = "starting" | "running" | "stopping" | "held" | "failing" | "stopped";

/** After so long without a first window, a restart is offered. */
export const SLOW_START_MS = 15_000;

/** "start" is for an application that is down, and "restart" for one that runs without a window. */
export type StartRequest = { type: "startApplication"; action: "start" | "restart" };

export type DesktopRequest =
  | { type: "readClipboard" }
  | { type: "writeClipboard"; contentType: ContentType }
  | { type: "activate"; window: number }
  | TrayRequest
  | StartRequest
  | { type: "type"; text: string }
  /** Goes before the press of a key for a character that the layout may lack. It may switch Caps Lock off. */
  | { type: "lendKey"; keysym: number }
  | ({ type: "setLocks" } & Locks)
  /** Answered once the X server has had all input so far. */
  | { type: "confirmInput" }
  /** Answered once the focused application has read the keys sent so far, and fetched what they paste. */
  | { type: "settle" }
  | Sizing;

/** The clipboard's content is the body. */
export type DesktopAnswer = { contentType?: ContentType; menu?: MenuEntry[] };

export type Notice =
  | { type: "heartbeat" }
  | { type: "application"; state: ApplicationState; restarts: number }
  /** `hadWindow` says whether the application has shown one since it was started. */
  | { type: "windows"; windows: WindowSummary[]; hadWindow: boolean }
  /** On a smaller screen, a window would be cut off. */
  | { type: "leastScreen"; width: number; height: number }
  | { type: "tray"; items: TrayItem[] }
  /** This viewer is alone, or the one who gave the screen its size has left. So this one may have it. */
  | { type: "sizeIsFree" }
  | { type: "clipboard"; change: ClipboardChange };

/** Whether the page fits the screen to its window, and whether the screen has the size that it asked for. */
export type Sizing = { type: "sizing"; wantsSize: boolean; hasSize: boolean };
