import type { WebSocket } from "ws";

const FRAMES_A_PING = 10;
/** 0.6 s: a slow round trip and the wait for the next ping. */
const UNCONFIRMED_LIMIT = 30;

/**
 * Sends frames while they arrive in time. The kernel would queue many seconds of them for a slow or stalled
 * link, so pings count what has come through, and the rest is skipped.
 */
export class Listener {
  readonly wantsOpus: boolean;
  private readonly socket: WebSocket;
  private sent = 0;
  private confirmed = 0;

  constructor(socket: WebSocket, wantsOpus: boolean) {
    this.socket = socket;
    this.wantsOpus = wantsOpus;
    socket.on("pong", (data) => {
      const count = Number(/^frames:(\d+)$/.exec(data.toString())?.[1]);
      if (count <= this.sent) this.confirmed = count;
    });
  }

  send(frame: Uint8Array): void {
    if (this.sent - this.confirmed >= UNCONFIRMED_LIMIT || this.socket.bufferedAmount > 0) return;
    this.socket.send(frame);
    if (++this.sent % FRAMES_A_PING === 0) this.socket.ping(`frames:${this.sent}`);
  }
}
