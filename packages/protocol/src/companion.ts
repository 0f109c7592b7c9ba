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

export type ApplicationState = "starting" | "running" | "stopped";

export type Part = { type: "part"; data: string };

export type Request =
  | { type: "readClipboard" }
  | { type: "writeClipboard"; contentType: ContentType }
  | { type: "activate"; window: number }
  /** Answered once the focused application has read the keys sent so far, and fetched what they paste. */
  | { type: "settle" };

/** Requests are answered one by one, in their order. */
export type Reply = { type: "reply"; contentType?: ContentType; error?: string };

export type Notice =
  | { type: "heartbeat" }
  | { type: "application"; state: ApplicationState }
  | { type: "windows"; windows: WindowSummary[] }
  /** A program has put something in the clipboard. */
  | { type: "copied" };

export type PageMessage = Part | Request;
export type ServerMessage = Part | Reply | Notice;
