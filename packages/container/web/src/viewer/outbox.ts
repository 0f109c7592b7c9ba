import type { Pacer } from "@baseimage-gui/pacing";
import { type ChannelMessage, PART_BYTES, packMessage } from "@baseimage-gui/protocol";
import type { BulkSource } from "./channel.ts";
import type { Connection } from "./connection.ts";

export const UNSENT_LIMIT = 4 * 1024 * 1024;
/** What Node needs to keep a message, however short. */
export const MESSAGE_OVERHEAD = 512;
export const MOST_PARTS_UNDER_WAY = 32;
/** On a link that is later than this, the screen's pictures would queue behind further parts. */
const LATE_MS = 40;

/** The messages for one page. They count from when they are queued until the kernel has them. */
export class Outbox {
  readonly #connection: Connection;
  readonly #pacer: Pacer;
  /** For each type of which one is under way, the one that waits. */
  readonly #states = new Map<string, ChannelMessage | undefined>();
  #unsentBytes = 0;

  constructor(connection: Connection, pacer: Pacer) {
    this.#connection = connection;
    this.#pacer = pacer;
  }

  /** Resolves once the page has read it, or has left. */
  async send(message: ChannelMessage, body?: Uint8Array, cargo: "picture" | "message" = "message"): Promise<void> {
    const connection = this.#connection;
    const packed = packMessage(message, body);
    const cost = packed.length + MESSAGE_OVERHEAD;
    if (this.#unsentBytes > UNSENT_LIMIT) connection.drop("it does not read what it is sent");
    if (connection.ended.aborted) return;
    this.#count(cost);
    return this.#pacer.insert(packed, cargo, (bytes) => connection.toViewer(bytes, () => this.#count(-cost)));
  }

  async sendState(message: ChannelMessage): Promise<void> {
    const { type } = message;
    if (this.#states.has(type)) return void this.#states.set(type, message);
    for (let next: ChannelMessage | undefined = message; next; next = this.#states.get(type)) {
      this.#states.set(type, undefined);
      await this.send(next);
    }
    this.#states.delete(type);
  }

  /** Two parts for each that has arrived let the rate grow until the link is full. */
  async sendBulk(message: ChannelMessage, source: BulkSource, signal?: AbortSignal): Promise<void> {
    const underWay: Promise<void>[] = [];
    const hasRoom = (): boolean =>
      underWay.length === 0 ||
      (underWay.length < MOST_PARTS_UNDER_WAY && this.#pacer.bandwidth.lateness(performance.now()) <= LATE_MS);
    for (let at = 0; at < source.length || underWay.length > 0; await underWay.shift()) {
      for (let count = 0; count < 2 && at < source.length && hasRoom(); count++, at += PART_BYTES) {
        if (signal?.aborted || this.#connection.ended.aborted) return;
        underWay.push(this.send(message, await source.subarray(at, Math.min(at + PART_BYTES, source.length))));
      }
    }
  }

  #count(bytes: number): void {
    this.#unsentBytes += bytes;
    this.#connection.hold("unsent", this.#unsentBytes);
  }
}
