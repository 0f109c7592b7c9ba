import type { Access } from "@baseimage-gui/protocol";
import {
  CLIPBOARD_NOTICES_ONLY,
  Encoding,
  encodingsIn,
  FOLLOWS_SIZE,
  MessageType,
  SHARED,
  setDesktopSize,
  setEncodings,
} from "./client-messages.ts";
import { refuse } from "./wire.ts";

/** The server keeps its answers for a viewer that does not read them. A real viewer asks a few times. */
const MOST_QUESTIONS = 4096;

/** These are about the viewer's own picture. All others need control. */
const FOR_WATCHERS: number[] = [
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

/** Decides what the server gets of a viewer's RFB messages. */
export class ClientFilter {
  readonly #isWatcher: boolean;
  readonly #mostPixels: number;
  readonly #onTooLarge: (width: number, height: number) => void;
  #questions = 0;

  constructor(access: Access, mostPixels: number, onTooLarge: (width: number, height: number) => void) {
    this.#isWatcher = access !== "control";
    this.#mostPixels = mostPixels;
    this.#onTooLarge = onTooLarge;
  }

  /** A watcher shuts no one out, and is not sent what is copied. Our page is known to follow the screen's size. */
  open(clientInit: Buffer, isPage = false): Buffer {
    if (!this.#isWatcher) return isPage ? Buffer.concat([clientInit, FOLLOWS_SIZE]) : clientInit;
    return Buffer.concat([SHARED, setEncodings(isPage ? [Encoding.desktopSize] : []), CLIPBOARD_NOTICES_ONLY]);
  }

  /** Undefined for a message that is dropped. Throws if the viewer is to be. */
  pass(message: Buffer): Buffer | undefined {
    const type = message.readUInt8();
    if (!this.#isWatcher) return type === MessageType.resize ? this.#limitSize(message) : message;
    if (!FOR_WATCHERS.includes(type)) return undefined;
    if (isQuestion(message) && ++this.#questions > MOST_QUESTIONS) refuse("it asked for too many answers");
    return type === MessageType.setEncodings ? setEncodings(encodingsIn(message)) : message;
  }

  /** The server refuses an empty screen, and so gives the viewer the answer that it waits for. */
  #limitSize(message: Buffer): Buffer {
    const [width, height] = [message.readUInt16BE(2), message.readUInt16BE(4)];
    if (width * height <= this.#mostPixels) return message;
    this.#onTooLarge(width, height);
    return setDesktopSize(0, 0);
  }
}
