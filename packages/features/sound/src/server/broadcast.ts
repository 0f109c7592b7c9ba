import type { WebSocket } from "ws";
import { createOpusEncoder } from "./encoder.ts";
import { Listener } from "./listener.ts";
import { record } from "./recorder.ts";

const listeners = new Set<Listener>();
let recording: AbortController | undefined;
let encode: ReturnType<typeof createOpusEncoder> | undefined;

function broadcast(frame: Buffer): void {
  let packet: Uint8Array | undefined;
  for (const listener of listeners) {
    if (listener.wantsOpus) {
      encode ??= createOpusEncoder();
      packet ??= encode(frame);
      listener.send(packet);
    } else listener.send(frame);
  }
}

/** All listeners share one recorder and one encoder, which run only while there is a listener. */
export function serveSound(socket: WebSocket, wantsOpus: boolean): void {
  const listener = new Listener(socket, wantsOpus);
  listeners.add(listener);
  if (listeners.size === 1) {
    recording = new AbortController();
    record(broadcast, recording.signal);
  }
  socket.on("close", () => {
    listeners.delete(listener);
    if (listeners.size === 0) recording?.abort();
  });
}
