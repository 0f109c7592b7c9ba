import { EventEmitter } from "node:events";
import type { Pacer } from "@baseimage-gui/pacing";
import { MessageType } from "@baseimage-gui/rfb/client-messages";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Connection } from "./connection.ts";
import { InputQueue } from "./input-queue.ts";

/** In VNC's mask. */
const [BUTTONS, WHEEL] = [0b111, 0b1111000];

/** A page's keys and pointer on their way to the X server, in their order. */
export class PageInput extends EventEmitter<{ event: [isWheel: boolean] }> {
  readonly queue: InputQueue;
  readonly #toServer: (bytes: Buffer) => void;
  readonly #pacer: Pick<Pacer, "syncWithServer" | "notePointerEvent">;
  readonly #desktop: Pick<Desktop, "session">;
  #buttons = 0;

  constructor(
    connection: Pick<Connection, "ended" | "hold">,
    toServer: (bytes: Buffer) => void,
    pacer: Pick<Pacer, "syncWithServer" | "notePointerEvent">,
    desktop: Pick<Desktop, "session">,
  ) {
    super();
    [this.#toServer, this.#pacer, this.#desktop] = [toServer, pacer, desktop];
    this.queue = new InputQueue(connection, {
      vnc: () => pacer.syncWithServer(),
      // An X server that has gone ends this viewer too.
      channel: () => desktop.session?.connection.sync().catch(() => {}),
    });
  }

  /** For an RFB event from the page. */
  take(message: Buffer): void {
    const isPointer = message[0] === MessageType.pointer;
    this.emit("event", isPointer && (message.readUInt8(1) & WHEEL) !== 0);
    this.queue.add("vnc", message.length, () => {
      this.#toServer(message);
      if (isPointer) this.#pacer.notePointerEvent();
    });
    if (!isPointer) return;
    const released = this.#buttons & ~message.readUInt8(1) & BUTTONS;
    this.#buttons = message.readUInt8(1);
    // The window manager holds a click back for a moment, and keys would pass it.
    if (released) this.queue.add("channel", 0, () => this.#desktop.session?.awaitRelease(released));
  }

  holdUntil(event: Promise<unknown>): void {
    this.queue.add("channel", 0, () => event);
  }

  /** For a step whose turn has come. */
  send(events: Buffer[]): Promise<void> {
    if (events.length > 0) this.#toServer(Buffer.concat(events));
    return this.#pacer.syncWithServer();
  }
}
