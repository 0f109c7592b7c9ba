// The channel carries what RFB cannot, as messages inside the RFB stream of our page, in either direction. So they pass
// every proxy that the screen passes, come only after the VNC password, and keep their order with pictures and keys.
//
// A message's bytes: the type, the lengths of the JSON (3) and of the body (4), the JSON, and the body.

/** No registered message of RFB has this type. */
export const CHANNEL_MESSAGE_TYPE = 200;
export const CHANNEL_HEAD_BYTES = 8;
/** A longer body travels in parts of this size. */
export const PART_BYTES = 32 * 1024;
/** The most that follows the head of a message from the page. */
export const CHANNEL_MESSAGE_LIMIT = PART_BYTES + 4096;

export interface ChannelMessage {
  type: string;
  /** The page wants a `Reply`. */
  requestId?: number;
  /** The body is a part of that of the next message of this type. */
  isPart?: boolean;
}

/** Why the desktop could not do something. */
export type DesktopFailure = "down" | "forbidden" | "silent" | "excessive" | "gone";
/** The same, or what is wrong with the request itself, or a fault of the server's that its log explains. */
export type RequestFailure = DesktopFailure | "unknown" | "denied" | "malformed" | "tooLong" | "failed";

export interface Reply extends ChannelMessage {
  type: "reply";
  result?: object;
  error?: RequestFailure;
}

/** The lengths of the JSON and of the body. */
export function messageLengths(head: Uint8Array): [number, number] {
  const view = new DataView(head.buffer, head.byteOffset, CHANNEL_HEAD_BYTES);
  return [view.getUint32(0) & 0xffffff, view.getUint32(4)];
}

export function packMessage(message: ChannelMessage, body: Uint8Array = new Uint8Array()): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(message));
  const bytes = new Uint8Array(CHANNEL_HEAD_BYTES + json.length + body.length);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, json.length);
  view.setUint8(0, CHANNEL_MESSAGE_TYPE);
  view.setUint32(4, body.length);
  bytes.set(json, CHANNEL_HEAD_BYTES);
  bytes.set(body, CHANNEL_HEAD_BYTES + json.length);
  return bytes;
}

/** Throws if it is not JSON with a type. */
export function unpackMessage(bytes: Uint8Array): [message: ChannelMessage, body: Uint8Array] {
  const end = CHANNEL_HEAD_BYTES + messageLengths(bytes)[0];
  const message = JSON.parse(new TextDecoder().decode(bytes.subarray(CHANNEL_HEAD_BYTES, end)));
  if (typeof message?.type !== "string") throw new Error("A message has no type.");
  return [message, bytes.subarray(end)];
}
