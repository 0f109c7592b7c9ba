import { CLIPBOARD_NOTICES_ONLY, Encoding, encodingsIn, MessageType, SHARED, setEncodings } from "./client-messages.ts";
import { refuse, shapeOf } from "./client-shapes.ts";

/** The server keeps its answers for a viewer that does not read them. A real viewer asks a few times. */
const MOST_QUESTIONS = 4096;

/** These are about the viewer's own picture. All others are dropped. */
const PASSING: number[] = [
  MessageType.setPixelFormat,
  MessageType.setEncodings,
  MessageType.requestUpdate,
  MessageType.continuousUpdates,
  MessageType.fence,
];

/** The server answers it whether or not the viewer keeps up. */
const isQuestion = (message: Buffer): boolean =>
  message[0] === MessageType.fence
    ? message.readInt32BE(4) < 0
    : message[0] === MessageType.continuousUpdates && message[1] === 0;

/** With the extended mouse buttons, the length of a pointer message would depend on what the server has said. */
function withSafeEncodings(message: Buffer): Buffer {
  return setEncodings(encodingsIn(message).filter((encoding) => encoding !== Encoding.extendedMouseButtons));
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
      const { head, tail } = shapeOf(type);
      const passes = PASSING.includes(type);
      if (rest.length < head) break;
      const length = head + (tail?.(rest) ?? 0);
      if (passes && rest.length < length) break;
      if (isQuestion(rest) && ++this.questions > MOST_QUESTIONS) refuse("it asked for too many answers");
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
