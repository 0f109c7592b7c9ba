// The companion does what RFB cannot: images and large text in the clipboard, the list of windows, the application's
// state. Its messages are JSON in the text frames of the RFB WebSocket, so they pass every proxy that the screen
// passes, and only after the VNC password. A page asks for it with "?companion=1", and the server speaks first.

export const CLIPBOARD_LIMIT_MB = 16;
export const CLIPBOARD_LIMIT = CLIPBOARD_LIMIT_MB * 1024 * 1024;
/** Content travels in parts of this many bytes, in base64, ahead of the request or reply that it belongs to. */
export const PART_BYTES = 192 * 1024;
/** The server is never silent for longer. */
export const HEARTBEAT_MS = 10_000;

export const CONTENT_TYPES = ["text/plain", "image/png"] as const;
export type ContentType = (typeof CONTENT_TYPES)[number];

export interface WindowSummary {
  id: number;
  title: string;
  isActive: boolean;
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

export type ApplicationState = "starting" | "running" | "stopped";

export type Part = { type: "part"; data: string };

export type Request =
  | { type: "readClipboard" }
  | { type: "writeClipboard"; contentType: ContentType }
  | { type: "activate"; window: number }
  | TrayRequest
  /** Answered once the focused application knows a key for each of these, of which there are BORROWED_AT_ONCE at most. */
  | { type: "lendKeys"; keysyms: number[] }
  /** Answered once the focused application has read the keys sent so far, and fetched what they paste. */
  | { type: "settle" };

/** Requests are answered one by one, in their order. */
export type Reply = { type: "reply"; contentType?: ContentType; menu?: MenuEntry[]; error?: string };

export type Notice =
  | { type: "heartbeat" }
  | { type: "application"; state: ApplicationState }
  /** `hadWindow` says whether the application has shown one since it was started. */
  | { type: "windows"; windows: WindowSummary[]; hadWindow: boolean }
  /** On a smaller screen, a window would be cut off. */
  | { type: "leastScreen"; width: number; height: number }
  | { type: "tray"; items: TrayItem[] }
  /** The viewer who gave the screen its size has left, and this one may have it. */
  | { type: "sizeIsFree" }
  /** A program has put something in the clipboard. */
  | { type: "copied" };

/** Whether the page fits the screen to its window, and whether the screen has the size that it asked for. No reply. */
export type Sizing = { type: "sizing"; wantsSize: boolean; hasSize: boolean };

export type PageMessage = Part | Sizing | Request;
export type ServerMessage = Part | Reply | Notice;
