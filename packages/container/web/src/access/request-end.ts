import type { FastifyReply } from "fastify";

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
}
