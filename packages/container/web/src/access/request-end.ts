import { addAbortListener, type EventEmitter } from "node:events";
import { asEnding, type Ending } from "@baseimage-gui/protocol";
import type { FastifyReply, FastifyRequest } from "fastify";

/** Calls back once. A response that waits behind another on its connection hears nothing when that closes. */
export function whenOver({ raw, request }: FastifyReply, callback: () => void): void {
  const { socket } = request;
  let isOver = false;
  const finish = (): void => {
    socket.off("close", finish);
    if (!isOver) callback();
    isOver = true;
  };
  raw.once("close", finish);
  socket.setMaxListeners(0).once("close", finish);
  if (socket.destroyed || raw.closed) queueMicrotask(finish);
}

/** Calls `close` if the visitor's right to be here ends while this connection is open. */
export function onVisitEnd(
  { visitor }: FastifyRequest,
  connection: EventEmitter,
  close: (ending?: Ending) => void,
): void {
  const { ended } = visitor;
  if (!ended) return;
  const listener = addAbortListener(ended, () => close(asEnding(ended.reason)));
  connection.once("close", () => listener[Symbol.dispose]());
}
