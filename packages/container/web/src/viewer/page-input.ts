import type { Pacer } from "@baseimage-gui/pacing";
import { isModifierKeysym } from "@baseimage-gui/protocol";
import { MessageType, readKey } from "@baseimage-gui/rfb/client-messages";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Connection } from "./connection.ts";
import { InputQueue } from "./input-queue.ts";

/** The X server begins to repeat a key after 660 ms. */
export const UNCONFIRMED_KEY_MS = 500;
/** In VNC's mask. Those above them are the wheel. */
const BUTTONS = 0b111;

/** A page's keys and pointer on their way to the X server: in their order, and unchanged by a link that stalls. */
export class PageInput {
  readonly queue: InputQueue;
  readonly #toServer: (bytes: Buffer) => void;
  readonly #pacer: Pick<Pacer, "syncWithServer">;
  readonly #desktop: Pick<Desktop, "session">;
  #buttons = 0;
  /** The key that the X server would repeat, which is the one pressed last. */
  #lastKey: { release: Buffer; timer: NodeJS.Timeout } | undefined;

  constructor(
    connection: Pick<Connection, "ended" | "hold">,
    toServer: (bytes: Buffer) => void,
    pacer: Pick<Pacer, "syncWithServer">,
    desktop: Pick<Desktop, "session">,
  ) {
    [this.#toServer, this.#pacer, this.#desktop] = [toServer, pacer, desktop];
    this.queue = new InputQueue(connection, {
      vnc: () => pacer.syncWithServer(),
      // An X server that has gone ends this viewer too.
      channel: () => desktop.session?.connection.sync().catch(() => {}),
    });
    connection.ended.addEventListener("abort", () => this.#forgetKey());
  }

  /** For an RFB event from the page. */
  take(message: Buffer): void {
    const isPointer = message[0] === MessageType.pointer;
    this.queue.add("vnc", message.length, () => (isPointer ? this.#toServer(message) : this.#sendKey(message)));
    if (!isPointer) return;
    const released = this.#buttons & ~message.readUInt8(1) & BUTTONS;
    this.#buttons = message.readUInt8(1);
    // The window manager holds a click back for a moment, and keys would pass it.
    if (released) this.queue.add("channel", 0, () => this.#desktop.session?.awaitRelease(released));
  }

  /** For a step whose turn has come. Resolves once the X server has carried out these RFB events, and all before. */
  send(events: Buffer[]): Promise<void> {
    if (events.length > 0) this.#toServer(Buffer.concat(events));
    return this.#pacer.syncWithServer();
  }

  keepKeyDown(): void {
    this.#lastKey?.timer.refresh();
  }

  /** A release that is held up, on the link or in the queue, must not turn one letter into a row of them. */
  #sendKey(message: Buffer): void {
    this.#toServer(message);
    const { keysym, isDown, release } = readKey(message);
    if (!isDown && this.#lastKey?.release.equals(release)) this.#forgetKey();
    if (!isDown || isModifierKeysym(keysym)) return;
    this.#forgetKey();
    this.#lastKey = { release, timer: setTimeout(() => this.#sendKey(release), UNCONFIRMED_KEY_MS) };
  }

  #forgetKey(): void {
    clearTimeout(this.#lastKey?.timer);
    this.#lastKey = undefined;
  }
}
