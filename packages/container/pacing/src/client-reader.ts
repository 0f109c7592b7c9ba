import {
  CHANNEL_HEAD_BYTES,
  CHANNEL_MESSAGE_LIMIT,
  CHANNEL_MESSAGE_TYPE,
  messageLengths,
} from "@baseimage-gui/protocol";
import { MessageType } from "@baseimage-gui/rfb/client-messages";
import { refuse, SHAPES, type Shape, shapeOf } from "@baseimage-gui/rfb/client-shapes";

const PAGE_SHAPES: Record<number, Shape> = {
  ...SHAPES,
  // The top bit of the buttons announces a byte with more of them.
  [MessageType.pointer]: { head: 6, tail: (head) => head.readUInt8(1) >> 7 },
  [CHANNEL_MESSAGE_TYPE]: {
    head: CHANNEL_HEAD_BYTES,
    tail(head) {
      const [json, body] = messageLengths(head);
      return json + body > CHANNEL_MESSAGE_LIMIT ? refuse("it sent too long a message") : json + body;
    },
  },
};

/** Cuts what a page sends into messages, from ClientInit on. */
export class ClientReader {
  #pending: Buffer = Buffer.alloc(0);
  /** ClientInit and the clipboard, which can be long, go by as they come. */
  #bytesToPass = 1;
  readonly #onMessage: (message: Buffer) => void;
  readonly #pass: (bytes: Buffer) => void;

  constructor(onMessage: (message: Buffer) => void, pass: (bytes: Buffer) => void) {
    this.#onMessage = onMessage;
    this.#pass = pass;
  }

  /** Nothing has been passed on in part. */
  get isBetweenMessages(): boolean {
    return this.#bytesToPass === 0;
  }

  /** Throws on a message that it does not know. */
  read(bytes: Buffer): void {
    let rest = this.#pending.length > 0 ? Buffer.concat([this.#pending, bytes]) : bytes;
    while (rest.length > 0) {
      if (this.#bytesToPass > 0) {
        const passed = rest.subarray(0, this.#bytesToPass);
        this.#bytesToPass -= passed.length;
        rest = rest.subarray(passed.length);
        this.#pass(passed);
        continue;
      }
      const { head, tail } = shapeOf(rest.readUInt8(), PAGE_SHAPES);
      if (rest.length < head) break;
      const length = head + (tail?.(rest) ?? 0);
      if (rest[0] === MessageType.clipboard) this.#bytesToPass = length;
      else if (rest.length < length) break;
      else {
        this.#onMessage(rest.subarray(0, length));
        rest = rest.subarray(length);
      }
    }
    this.#pending = Buffer.from(rest);
  }
}
