// An aside is a feature's message inside the RFB stream of our page, in either direction. It passes every proxy that
// the screen passes, comes only after the VNC password, and keeps its order with the pictures and the keys.
//
// Its bytes: the type, a spare one, the lengths of the JSON (2) and of the body (4), the JSON, and the body.

/** No registered message of RFB has this type. */
export const ASIDE_TYPE = 200;
export const ASIDE_HEAD_BYTES = 8;
/** The most that follows the head of an aside from the page. */
export const ASIDE_LIMIT = 16 * 1024;

export interface Aside {
  type: string;
}

/** The lengths of the JSON and of the body. */
export function asideLengths(head: Uint8Array): [number, number] {
  const view = new DataView(head.buffer, head.byteOffset, ASIDE_HEAD_BYTES);
  return [view.getUint16(2), view.getUint32(4)];
}

export function packAside(aside: Aside, body: Uint8Array = new Uint8Array()): Uint8Array<ArrayBuffer> {
  const json = new TextEncoder().encode(JSON.stringify(aside));
  const bytes = new Uint8Array(ASIDE_HEAD_BYTES + json.length + body.length);
  const view = new DataView(bytes.buffer);
  view.setUint8(0, ASIDE_TYPE);
  view.setUint16(2, json.length);
  view.setUint32(4, body.length);
  bytes.set(json, ASIDE_HEAD_BYTES);
  bytes.set(body, ASIDE_HEAD_BYTES + json.length);
  return bytes;
}

/** Throws if it is not JSON with a type. */
export function unpackAside(bytes: Uint8Array): [aside: Aside & Record<string, unknown>, body: Uint8Array] {
  const end = ASIDE_HEAD_BYTES + asideLengths(bytes)[0];
  const aside = JSON.parse(new TextDecoder().decode(bytes.subarray(ASIDE_HEAD_BYTES, end)));
  if (typeof aside?.type !== "string") throw new Error("An aside has no type.");
  return [aside, bytes.subarray(end)];
}
