import type { Socket } from "node:net";
import type { WebSocket } from "ws";

/** Time for a peer to take our last words. */
const FAREWELL_MS = 1000;

/** Codes for closing a WebSocket. */
export const Closure = { normal: 1000, violation: 1008, failure: 1011 };

/** A viewer's connection, to either port. */
export interface Transport {
  /** Resolves when it has ended, for whatever reason. */
  readonly closed: Promise<unknown>;
  readonly unsentBytes: number;
  listen(onBytes: (bytes: Buffer) => void): void;
  send(bytes: Buffer, onSent?: () => void): void;
  setReading(isOn: boolean): void;
  close(code: number, reason?: string): void;
  /** Closes it unless the peer answers in time. A VNC client cannot be asked. */
  dropIfSilent?(limitMs: number): Promise<void>;
}

export function overWebSocket(socket: WebSocket): Transport {
  return {
    closed: new Promise((resolve) => socket.once("close", resolve)),
    get unsentBytes() {
      return socket.bufferedAmount;
    },
    listen: (onBytes) => socket.on("message", (bytes: Buffer, isBinary) => isBinary && onBytes(bytes)),
    send: (bytes, onSent) => socket.send(bytes, onSent),
    setReading: (isOn) => (isOn ? socket.resume() : socket.pause()),
    close(code, reason) {
      socket.close(code, reason);
      setTimeout(() => socket.terminate(), FAREWELL_MS);
    },
    dropIfSilent: (limitMs) =>
      new Promise((resolve) => {
        // While we are not reading, its answer cannot arrive.
        const timer = setTimeout(() => (socket.isPaused ? finish() : socket.terminate()), limitMs);
        const finish = (): void => {
          clearTimeout(timer);
          socket.off("pong", finish).off("message", finish).off("close", finish);
          resolve();
        };
        socket.on("pong", finish).on("message", finish).on("close", finish).ping();
      }),
  };
}

/** `wrap` goes on with another socket around this one, to which `unread` belongs. */
export function overSocket(raw: Socket): Transport & { wrap(around: (raw: Socket) => Socket, unread?: Buffer): void } {
  let socket = raw;
  let receive = (_: Buffer): void => {};
  return {
    closed: new Promise((resolve) => raw.once("close", resolve)),
    get unsentBytes() {
      return socket.writableLength;
    },
    listen(onBytes) {
      receive = onBytes;
      socket.on("data", receive);
    },
    send: (bytes, onSent) => socket.write(bytes, onSent),
    setReading: (isOn) => (isOn ? socket.resume() : socket.pause()),
    close() {
      socket.end(() => raw.destroy());
      setTimeout(() => raw.destroy(), FAREWELL_MS);
    },
    wrap(around, unread) {
      raw.off("data", receive).pause();
      if (unread) raw.unshift(unread);
      socket = around(raw).on("data", receive);
    },
  };
}
