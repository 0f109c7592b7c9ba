import { errorMessage } from "@baseimage-gui/errors";
import { Pacer } from "@baseimage-gui/pacing";
import { CHANNEL_MESSAGE_TYPE, type ViewerSummary } from "@baseimage-gui/protocol";
import { ProtocolError, refuse } from "@baseimage-gui/rfb";
import { ClientFilter } from "@baseimage-gui/rfb/client-filter";
import { MessageType } from "@baseimage-gui/rfb/client-messages";
import { ClientReader } from "@baseimage-gui/rfb/client-reader";
import type { Desktop } from "@baseimage-gui/session/desktop";
import type { Hold, Visitor } from "../access/visitor.ts";
import { warnSparingly } from "../logs/index.ts";
import type { Listener, Relay } from "../relay/relay.ts";
import { Closure } from "../relay/transports.ts";
import type { BoundChannel, Role } from "./channel.ts";
import type { Connection } from "./connection.ts";
import { Dispatcher } from "./dispatcher.ts";
import { PageInput } from "./page-input.ts";

const INPUT: number[] = [MessageType.key, MessageType.pointer, MessageType.qemu];

export interface Arrival {
  kind: ViewerSummary["kind"];
  /** A guest's link, or the password for watching, is in it by now. */
  visitor: Visitor;
  hold: Hold;
}

/** Someone who has passed the handshake, on either port. All that it sends comes through here. */
export class Viewer implements Connection, Listener {
  readonly kind: Arrival["kind"];
  readonly role: Role;
  readonly visitor: Visitor;
  readonly hold: Hold;
  readonly ended: AbortSignal;
  readonly relay: Relay;
  readonly #desktop: Desktop;
  readonly #reader: ClientReader;
  readonly #filter: ClientFilter;
  /** When its first message came, and whether that lets the others stay. */
  clientInit: { at: number; isShared: boolean } | undefined;
  /** Only our own page has these. */
  #page: { pacer: Pacer; input: PageInput; dispatcher: Dispatcher } | undefined;

  constructor(relay: Relay, { kind, visitor, hold }: Arrival, desktop: Desktop) {
    [this.relay, this.ended, this.#desktop] = [relay, relay.ended, desktop];
    [this.kind, this.visitor, this.hold] = [kind, visitor, hold];
    this.role = visitor.link?.access ?? "owner";
    const { longestCutText, mostPixels } = desktop;
    const access = this.role === "view" ? "view" : "control";
    this.#reader = new ClientReader(access === "view" ? 0 : longestCutText, () => {
      const what = `sent a clipboard of over ${longestCutText} bytes, the X server's MaxCutText.`;
      if (access !== "view") this.#warn("cut text", `${what} There is nothing to paste. Send it as a file.`);
    });
    this.#filter = new ClientFilter(access, mostPixels, (width, height) => {
      const fix = "More memory raises that limit, and so do DISPLAY_WIDTH and DISPLAY_HEIGHT.";
      this.#warn(
        "size",
        `asked for a screen of ${width}x${height}, which is over ${mostPixels} pixels. The size stays. ${fix}`,
      );
    });
  }

  /** Makes it a page: its pictures are paced, and it has the channel. */
  openChannels(channels: BoundChannel[]): void {
    const pacer = new Pacer(this.relay.toServer);
    const input = new PageInput(this, this.relay.toServer, pacer, this.#desktop);
    const dispatcher = new Dispatcher(this, pacer, input, this.#desktop);
    this.#page = { pacer, input, dispatcher };
    this.ended.addEventListener("abort", () => pacer.close());
    for (const channel of channels) dispatcher.open(channel);
  }

  fromViewer(bytes: Buffer): void {
    const isInit = !this.clientInit && bytes.length > 0;
    if (isInit) this.clientInit = { at: performance.now(), isShared: bytes[0] !== 0 || this.role === "view" };
    if (isInit) this.relay.toServer(this.#filter.open(bytes.subarray(0, 1), this.#page !== undefined));
    try {
      for (const message of this.#reader.read(isInit ? bytes.subarray(1) : bytes)) {
        if (this.ended.aborted) return;
        this.#take(message);
      }
      this.hold("partial", this.#reader.heldBytes);
    } catch (error) {
      this.#fail(error);
    }
  }

  fromServer(bytes: Buffer, forward: (bytes: Buffer) => void): void {
    try {
      if (this.#page) this.#page.pacer.fromServer(bytes, forward);
      else forward(bytes);
    } catch (error) {
      this.#fail(error);
    }
  }

  toViewer(bytes: Buffer, onSent: () => void): void {
    this.relay.toViewer(bytes, onSent);
  }

  drop(reason: string, code = Closure.violation): void {
    if (this.ended.aborted) return;
    this.#warn(`dropped ${code}`, `was disconnected, because ${reason}.`);
    this.relay.close(code, "The container's log says why.");
  }

  #take(given: Buffer): void {
    const page = this.#page;
    if (given[0] === CHANNEL_MESSAGE_TYPE) {
      (page ?? refuse("it sent a message that VNC does not have")).dispatcher.receive(given);
      return;
    }
    const message = this.#filter.pass(given);
    if (!message) return;
    if (!page) this.relay.toServer(message);
    else if (INPUT.includes(message.readUInt8())) page.input.take(message);
    else page.pacer.fromViewer(message);
  }

  #fail(error: unknown): void {
    this.drop(errorMessage(error), error instanceof ProtocolError ? Closure.violation : Closure.failure);
  }

  #warn(topic: string, text: string): void {
    warnSparingly(topic, `A viewer at ${this.visitor.address} ${text}`);
  }
}
