import { CLOSE_ENDED, type Ending } from "@baseimage-gui/protocol";
import type { WebSocket } from "ws";

const PING_MS = 20_000;
const UNANSWERED_LIMIT = 2;
const FAREWELL_MS = 1000;

/** Pings keep a proxy's idle timeout from striking, and show up a peer that has gone without a word. */
export function keepAlive(socket: WebSocket): void {
  let unanswered = 0;
  const heard = (): void => {
    unanswered = 0;
  };
  const timer = setInterval(() => {
    // While we are not reading, its answers cannot arrive.
    if (socket.isPaused) heard();
    if (unanswered++ < UNANSWERED_LIMIT) socket.ping();
    else socket.terminate();
  }, PING_MS);
  socket.on("pong", heard).on("message", heard);
  socket.once("close", () => clearInterval(timer));
}

/** Left to itself, ws would queue an answer for each ping of a peer that reads none. Only the latest needs one. */
export function answerPings(socket: WebSocket): void {
  let latest: Buffer | undefined;
  const answer = (data: Buffer): void =>
    socket.pong(data, false, (error) => {
      if (latest === data || error) latest = undefined;
      else if (latest) answer(latest);
    });
  socket.on("ping", (data) => {
    const isIdle = latest === undefined;
    latest = Buffer.from(data);
    if (isIdle) answer(latest);
  });
}

/** A peer can ignore a closing handshake and go on sending, so it is not heard any more, and then cut off. */
export function closeEndedSocket(socket: WebSocket, ending?: Ending): void {
  socket.removeAllListeners("message");
  socket.close(CLOSE_ENDED, ending);
  setTimeout(() => socket.terminate(), FAREWELL_MS);
}
