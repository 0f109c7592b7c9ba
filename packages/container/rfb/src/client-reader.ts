// Cuts what a viewer sends into messages, at the places where TigerVNC's SMsgReader does.
import {
  CHANNEL_HEAD_BYTES,
  CHANNEL_MESSAGE_LIMIT,
  CHANNEL_MESSAGE_TYPE,
  messageLengths,
} from "@baseimage-gui/protocol";
import { CLIPBOARD_EMPTY, EMPTY_CUT_TEXT, Encoding, encodingsIn, MessageType } from "./client-messages.ts";
import { refuse } from "./wire.ts";

const MOST_ENCODINGS = 256;

const within = (most: number, count: number, what: string): number => (count > most ? refuse(what) : count);

/** `head` is enough to know the whole length. */
const SHAPES: Record<number, { head: number; tail?(head: Buffer, hasExtendedButtons: boolean): number }> = {
  [MessageType.setPixelFormat]: { head: 20 },
  [MessageType.setEncodings]: {
    head: 4,
    tail: (head) => 4 * within(MOST_ENCODINGS, head.readUInt16BE(2), "it named too many encodings"),
  },
  [MessageType.requestUpdate]: { head: 10 },
  [MessageType.continuousUpdates]: { head: 10 },
  [MessageType.fence]: { head: 9, tail: (head) => head.readUInt8(8) },
  [MessageType.key]: { head: 8 },
  // The top bit of the buttons announces a byte with more of them.
  [MessageType.pointer]: { head: 6, tail: (head, isExtended) => (isExtended ? head.readUInt8(1) >> 7 : 0) },
  // A negative length marks the extended clipboard.
  [MessageType.clipboard]: { head: 8, tail: (head) => Math.abs(head.readInt32BE(4)) },
  [MessageType.power]: { head: 4 },
  [MessageType.resize]: { head: 8, tail: (head) => 16 * head.readUInt8(6) },
  [MessageType.qemu]: { head: 2, tail: (head) => (head[1] === 0 ? 10 : refuse("it sent an unknown QEMU message")) },
  [CHANNEL_MESSAGE_TYPE]: {
    head: CHANNEL_HEAD_BYTES,
    tail(head) {
      const [json, body] = messageLengths(head);
      return within(CHANNEL_MESSAGE_LIMIT, json + body, "it sent too long a message");
    },
  },
};

/** Reads from after ClientInit. */
export class ClientReader {
  readonly #longestClipboard: number;
  readonly #onSkip: () => void;
  /** The start of a message. Once its length is known, this has room for all of it. */
  #partial: Buffer | undefined;
  #filled = 0;
  #bytesToSkip = 0;
  #hasExtendedButtons = false;

  /** A clipboard of more bytes is skipped as it comes. */
  constructor(longestClipboard: number, onSkip: () => void) {
    this.#longestClipboard = longestClipboard;
    this.#onSkip = onSkip;
  }

  get heldBytes(): number {
    return this.#partial?.length ?? 0;
  }

  /** Throws on a message that it does not know. */
  *read(bytes: Buffer): Generator<Buffer> {
    let rest = this.#bytesToSkip > 0 ? bytes.subarray(this.#bytesToSkip) : bytes;
    this.#bytesToSkip -= bytes.length - rest.length;
    if (this.#partial) {
      const copied = rest.copy(this.#partial, this.#filled);
      this.#filled += copied;
      if (this.#filled < this.#partial.length) return;
      rest = Buffer.concat([this.#partial, rest.subarray(copied)]);
    }
    let wanted = 0;
    while (rest.length > 0 && wanted === 0) {
      const type = rest.readUInt8();
      const { head, tail } = SHAPES[type] ?? refuse(`it sent a message of the unknown type ${type}`);
      const length = head + (rest.length < head ? 0 : (tail?.(rest, this.#hasExtendedButtons) ?? 0));
      const message = rest.subarray(0, length);
      if (type === MessageType.clipboard && length - head > this.#longestClipboard) {
        this.#bytesToSkip = length - message.length;
        this.#onSkip();
        // Without it, a program would wait for ever, or paste what was there before.
        yield rest.readInt32BE(4) < 0 ? CLIPBOARD_EMPTY : EMPTY_CUT_TEXT;
      } else if (message.length < length) wanted = length;
      else {
        if (type === MessageType.setEncodings)
          this.#hasExtendedButtons = encodingsIn(message).includes(Encoding.extendedMouseButtons);
        // A copy, so that a message that has to wait keeps no more than itself.
        yield Buffer.from(message);
      }
      if (wanted === 0) rest = rest.subarray(length);
    }
    this.#partial = wanted > 0 ? Buffer.alloc(wanted) : undefined;
    if (this.#partial) this.#filled = rest.copy(this.#partial);
  }
}
