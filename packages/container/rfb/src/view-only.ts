import { CLIPBOARD_NOTICES_ONLY, Encoding, MessageType, SHARED, setEncodings } from "./client-messages.ts";
import { HandshakeError } from "./wire.ts";

const MOST_ENCODINGS = 256;
/** The server keeps its answers for a viewer that does not read them. A real viewer asks a few times. */
const MOST_QUESTIONS = 4096;

interface Shape {
  /** Enough to know the whole length. */
  head: number;
  tail?(head: Buffer): number;
  /** It is about this viewer's own picture. All others are dropped. */
  passes?: true;
  /** The server answers it whether or not the viewer keeps up. */
  isQuestion?(message: Buffer): boolean;
}

function refuse(reason: string): never {
  throw new HandshakeError(reason);
}

const SHAPES: Record<number, Shape> = {
  [MessageType.setPixelFormat]: { head: 20, passes: true },
  [MessageType.setEncodings]: {
    head: 4,
    tail: (head) =>
      head.readUInt16BE(2) > MOST_ENCODINGS ? refuse("it named too many encodings") : 4 * head.readUInt16BE(2),
    passes: true,
  },
  [MessageType.requestUpdate]: { head: 10, passes: true },
  [MessageType.continuousUpdates]: { head: 10, passes: true, isQuestion: (message) => message[1] === 0 },
  // The server skips an overlong payload as the length says, so both ends stay in step.
  [MessageType.fence]: {
    head: 9,
    tail: (head) => head.readUInt8(8),
    passes: true,
    isQuestion: (message) => message.readInt32BE(4) < 0,
  },
  [MessageType.key]: { head: 8 },
  [MessageType.pointer]: { head: 6 },
  // A negative length marks the extended clipboard.
  [MessageType.clipboard]: { head: 8, tail: (head) => Math.abs(head.readInt32BE(4)) },
  [MessageType.power]: { head: 4 },
  [MessageType.resize]: { head: 8, tail: (head) => 16 * head.readUInt8(6) },
  [MessageType.qemu]: { head: 2, tail: (head) => (head[1] === 0 ? 10 : refuse("it sent an unknown QEMU message")) },
};

/** With the extended mouse buttons, the length of a pointer message would depend on what the server has said. */
function withSafeEncodings(message: Buffer): Buffer {
  const encodings = Array.from({ length: message.length / 4 - 1 }, (_, index) => message.readInt32BE(4 + 4 * index));
  return setEncodings(encodings.filter((encoding) => encoding !== Encoding.extendedMouseButtons));
}

/** Stands between a viewer who may only look and the server, from ClientInit on. It holds one short message at most. */
export class ViewOnlyFilter {
  private hasBegun = false;
  private pending: Buffer = Buffer.alloc(0);
  private bytesToDrop = 0;
  private questions = 0;

  /** Returns whole messages for the server. Throws on one that it does not know. */
  pass(bytes: Buffer): Buffer {
    const passed: Buffer[] = [];
    let rest = this.pending.length > 0 ? Buffer.concat([this.pending, bytes]) : bytes;
    if (!this.hasBegun && rest.length > 0) {
      this.hasBegun = true;
      this.bytesToDrop = 1;
      passed.push(SHARED, setEncodings([]), CLIPBOARD_NOTICES_ONLY);
    }
    for (;;) {
      const dropped = Math.min(this.bytesToDrop, rest.length);
      this.bytesToDrop -= dropped;
      rest = rest.subarray(dropped);
      if (rest.length === 0) break;
      const type = rest.readUInt8();
      const { head, tail, passes, isQuestion } =
        SHAPES[type] ?? refuse(`it sent a message of the unknown type ${type}`);
      if (rest.length < head) break;
      const length = head + (tail?.(rest) ?? 0);
      if (passes && rest.length < length) break;
      if (isQuestion?.(rest) && ++this.questions > MOST_QUESTIONS) refuse("it asked for too many answers");
      if (passes)
        passed.push(
          type === MessageType.setEncodings ? withSafeEncodings(rest.subarray(0, length)) : rest.subarray(0, length),
        );
      this.bytesToDrop = length;
    }
    this.pending = Buffer.from(rest);
    return Buffer.concat(passed);
  }
}
