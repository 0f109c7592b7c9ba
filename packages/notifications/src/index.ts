import { setTimeout as delay } from "node:timers/promises";
import { explain, quote } from "@baseimage-gui/errors";
import type { WebSocket } from "ws";
import { Board } from "./board.ts";
import { busAddress } from "./names.ts";
import type { ToPage } from "./protocol.ts";
import { stayOnBus } from "./service.ts";

const BUS_WAIT_MS = 3000;
const UNSENT_LIMIT = 256 * 1024;
const ANSWER_LIMIT = 4096;

function servePage(board: Board, socket: WebSocket): void {
  const send = (message: ToPage): void => {
    if (socket.bufferedAmount < UNSENT_LIMIT) socket.send(JSON.stringify(message));
  };
  board.on("message", send);
  socket.on("close", () => board.off("message", send));
  socket.on("message", (data: Buffer) => {
    try {
      board.answer(JSON.parse(data.toString("utf8", 0, ANSWER_LIMIT)));
    } catch {
      socket.close(1007, "That is no answer to a notification.");
    }
  });
}

/** Resolves, with what serves a page, once the service is on the bus: applications look for it only as they start. */
export async function startNotifications(): Promise<(socket: WebSocket) => void> {
  const board = new Board().setMaxListeners(0);
  const owned = new Promise<boolean>((resolve) => void stayOnBus(board, () => resolve(true)));
  if (!(await Promise.race([owned, delay(BUS_WAIT_MS, false)]))) {
    const what = `The session bus at ${quote(busAddress)} does not answer.`;
    const fix = "Check the service dbus, and DBUS_SESSION_BUS_ADDRESS.";
    console.error(`WARNING: ${explain({ what, consequence: "There are no notifications until it does.", fix })}`);
  }
  return (socket) => servePage(board, socket);
}
