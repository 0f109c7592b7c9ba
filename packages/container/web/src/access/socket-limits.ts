import type { EventEmitter } from "node:events";
import { Quota } from "@baseimage-gui/http/limits";
import type { WebSocket } from "ws";
import type { Hold, Visitor } from "./visitor.ts";

const KIB = 1024;
const SENDER_LIMIT = KIB;
const VIEW_ONLY_LIMIT = 512 * KIB;
/** What Node needs to keep a chunk, however short. */
const CHUNK_OVERHEAD = 256;
/** Two bytes, and the mask. */
const CONTROL_HEADER = 6;

export function messageLimit(ofRoute: number | undefined, { link }: Visitor): number {
  return Math.min(ofRoute ?? SENDER_LIMIT, link?.access === "view" ? VIEW_ONLY_LIMIT : Infinity);
}

/** Counts the chunks that ws keeps until a message is whole. The start of one in the chunk that ends another is missed. */
export function meterUnfinished(socket: WebSocket, transport: EventEmitter, hold: Hold): void {
  let pending = 0;
  let held = 0;
  transport.prependListener("data", ({ length }: Buffer) => {
    pending += length;
    held += length + CHUNK_OVERHEAD;
  });
  const onControl = ({ length }: Buffer): void => {
    pending -= length + CONTROL_HEADER;
  };
  socket.on("ping", onControl).on("pong", onControl);
  socket.on("message", () => {
    pending = 0;
  });
  // By now, ws has made of the chunk what it can.
  transport.on("data", () => {
    if (pending <= 0) pending = held = 0;
    hold("unfinished", held);
  });
}

const SOCKETS = { all: 160, client: 128 };
/** Less than one client may have, so that guests cannot crowd out someone who shares their address. */
const GUEST_SOCKETS = { all: 96, link: 64, client: 32 };

/** The places for one kind of WebSocket. */
export class SocketPlaces {
  private readonly everyone = new Quota(SOCKETS.all, SOCKETS.client);
  private readonly guests = new Quota(GUEST_SOCKETS.all, GUEST_SOCKETS.client);
  private readonly links = new Quota(Infinity, GUEST_SOCKETS.link);

  /** Returns the function that gives the place back, or undefined if there is none. */
  take({ address, link }: Visitor): (() => void) | undefined {
    const taken = [this.everyone.take(address), ...(link ? [this.guests.take(address), this.links.take(link.id)] : [])];
    const release = (): void => {
      for (const giveBack of taken) giveBack?.();
    };
    return taken.every(Boolean) ? release : void release();
  }
}
