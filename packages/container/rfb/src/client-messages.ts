// What a viewer sends once it is in (RFC 6143, section 7.5, and the extensions that TigerVNC has).

import type { Box } from "@baseimage-gui/protocol";

export const MessageType = {
  setPixelFormat: 0,
  setEncodings: 2,
  requestUpdate: 3,
  key: 4,
  pointer: 5,
  clipboard: 6,
  continuousUpdates: 150,
  fence: 248,
  power: 250,
  resize: 251,
  qemu: 255,
} as const;

export const Encoding = {
  raw: 0,
  copy: 1,
  tight: 7,
  /** The levels 1 to 9 follow it. Without any, pictures are exact. */
  quality: -32,
  compression: -256,
  lastRectangle: -224,
  cursor: -239,
  alphaCursor: 0x574d5664,
  qemuKeys: -258,
  lamps: -261,
  desktopName: -307,
  screenLayout: -308,
  extendedClipboard: 0xc0a1e5ce | 0,
  extendedMouseButtons: -316,
  fence: -312,
  desktopSize: -223,
};

/** ClientInit: leave the other viewers connected. */
export const SHARED = Buffer.of(1);

/** The extended clipboard is always among them: without it, the server sends every copy unasked. */
export function setEncodings(encodings: number[]): Buffer {
  const all = [...encodings.filter((encoding) => encoding !== Encoding.extendedClipboard), Encoding.extendedClipboard];
  const message = Buffer.alloc(4 + 4 * all.length);
  message.writeUInt8(MessageType.setEncodings);
  message.writeUInt16BE(all.length, 2);
  for (const [index, encoding] of all.entries()) message.writeInt32BE(encoding, 4 + 4 * index);
  return message;
}

/** SetEncodings with DesktopSize alone. The server drops a viewer that has yet to name it when the screen is resized. */
export const FOLLOWS_SIZE = Buffer.from("02000001" + "ffffff21", "hex");

export const encodingsIn = (message: Buffer): number[] =>
  Array.from({ length: message.length / 4 - 1 }, (_, index) => message.readInt32BE(4 + 4 * index));

export function requestUpdate({ x, y, width, height }: Box, isIncremental: boolean): Buffer {
  const message = Buffer.alloc(10);
  message.set([MessageType.requestUpdate, Number(isIncremental)]);
  for (const [index, value] of [x, y, width, height].entries()) message.writeUInt16BE(value, 2 + 2 * index);
  return message;
}

/** The extended clipboard's capabilities: text, notices only, and no content of any size without a request. */
export const CLIPBOARD_NOTICES_ONLY = Buffer.from("06000000" + "fffffff8" + "09000001" + "00000000", "hex");
/** The extended clipboard's notice that the viewer has nothing. */
export const CLIPBOARD_EMPTY = Buffer.from("06000000" + "fffffffc" + "08000000", "hex");
/** The same for a viewer without that extension. */
export const EMPTY_CUT_TEXT = Buffer.from("06000000" + "00000000", "hex");

export function keyEvent(keysym: number, isDown: boolean): Buffer {
  const message = Buffer.of(MessageType.key, Number(isDown), 0, 0, 0, 0, 0, 0);
  message.writeUInt32BE(keysym, 4);
  return message;
}

export const keyEvents = (events: [keysym: number, isDown: boolean][]): Buffer[] =>
  events.map((each) => keyEvent(...each));

export function pointerEvent(buttons: number, x: number, y: number): Buffer {
  return Buffer.of(MessageType.pointer, buttons, x >> 8, x & 0xff, y >> 8, y & 0xff);
}

/** Asks the server to answer once it has carried out everything before this. */
export const FENCE_REQUEST = Buffer.from("f8000000" + "80000001" + "00", "hex");

/** A layout of one screen, which fills the desktop. */
export function setDesktopSize(width: number, height: number): Buffer {
  const message = Buffer.alloc(24);
  message.writeUInt8(MessageType.resize);
  message.writeUInt8(1, 6);
  for (const at of [2, 16]) {
    message.writeUInt16BE(width, at);
    message.writeUInt16BE(height, at + 2);
  }
  return message;
}
