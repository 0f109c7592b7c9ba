// A channel message is a feature's message inside the RFB stream of our page, in either direction. It passes every proxy that
// the screen passes, comes only after the VNC password, and keeps its order with the pictures and the keys.
//
// Its bytes: the type, a spare one, the lengths of the JSON (2) and of the body (4), the JSON, and the body.

/** No registered message of RFB has this type. */
export const CHANNEL_MESSAGE_TYPE = 200;
export const CHANNEL_HEAD_BYTES = 8;
/** The most that follows the head of a message from the page. */
export const CHANNEL_MESSAGE_LIMIT = 16 * 1024;

export interface ChannelMessage {
  type: string;
}

/** The lengths of the JSON and of the body. */
export function messageLengths(head: Uint8Array): [number, number] {
  const view = new DataView(head.buffer, head.byteOffset, CHANNEL_HEAD_BYTES);
  return [view.getUint16(2), view.getUint32(4)];
}

export function packMessage(message: ChannelMessage, body: Uint8Array = new Uint8Array()): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(message));
  const bytes = new Uint8Array(CHANNEL_HEAD_BYTES + json.length + body.length);
  const view = new DataView(bytes.buffer);
  view.setUint8(0, CHANNEL_MESSAGE_TYPE);
  view.setUint16(2, json.length);
  view.setUint32(4, body.length);
  bytes.set(json, CHANNEL_HEAD_BYTES);
  bytes.set(body, CHANNEL_HEAD_BYTES + json.length);
  return bytes;
}

/** Throws if it is not JSON with a type. */
export function unpackMessage(
  bytes: Uint8Array,
): [message: ChannelMessage & Record<string, unknown>, body: Uint8Array] {
  const end = CHANNEL_HEAD_BYTES + messageLengths(bytes)[0];
  const message = JSON.parse(new TextDecoder().decode(bytes.subarray(CHANNEL_HEAD_BYTES, end)));
  if (typeof message?.type !== "string") throw new Error("A message has no type.");
  return [message, bytes.subarray(end)];
}
