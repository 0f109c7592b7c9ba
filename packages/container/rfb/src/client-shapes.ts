import { MessageType } from "./client-messages.ts";
import { HandshakeError } from "./wire.ts";

const MOST_ENCODINGS = 256;

export interface Shape {
  /** Enough to know the whole length. */
  head: number;
  tail?(head: Buffer): number;
}

export function refuse(reason: string): never {
  throw new HandshakeError(reason);
}

/** How long each of a viewer's messages is. */
export const SHAPES: Record<number, Shape> = {
  [MessageType.setPixelFormat]: { head: 20 },
  [MessageType.setEncodings]: {
    head: 4,
    tail: (head) =>
      head.readUInt16BE(2) > MOST_ENCODINGS ? refuse("it named too many encodings") : 4 * head.readUInt16BE(2),
  },
  [MessageType.requestUpdate]: { head: 10 },
  [MessageType.continuousUpdates]: { head: 10 },
  // The server skips an overlong payload as the length says, so both ends stay in step.
  [MessageType.fence]: { head: 9, tail: (head) => head.readUInt8(8) },
  [MessageType.key]: { head: 8 },
  [MessageType.pointer]: { head: 6 },
  // A negative length marks the extended clipboard.
  [MessageType.clipboard]: { head: 8, tail: (head) => Math.abs(head.readInt32BE(4)) },
  [MessageType.power]: { head: 4 },
  [MessageType.resize]: { head: 8, tail: (head) => 16 * head.readUInt8(6) },
  [MessageType.qemu]: { head: 2, tail: (head) => (head[1] === 0 ? 10 : refuse("it sent an unknown QEMU message")) },
};

export const shapeOf = (type: number, shapes = SHAPES): Shape =>
  shapes[type] ?? refuse(`it sent a message of the unknown type ${type}`);
