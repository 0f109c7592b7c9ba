import type { Socket } from "node:net";
import type { Certificate } from "./certificate.ts";
import { encrypt } from "./encrypt.ts";

const TLS_HANDSHAKE = 0x16;

/** Tells TLS from plain HTTP by the first byte, so that the latter can be answered on the same port. */
export function sortByProtocol(
  socket: Socket,
  certificate: Certificate,
  patienceMs: number,
  serve: (socket: Socket) => void,
): void {
  const timer = setTimeout(() => socket.destroy(), patienceMs);
  socket.once("close", () => clearTimeout(timer));
  socket.once("data", async (bytes: Buffer) => {
    clearTimeout(timer);
    socket.pause().unshift(bytes);
    if (bytes[0] !== TLS_HANDSHAKE) {
      serve(socket);
      socket.resume();
      return;
    }
    const context = await certificate.context();
    if (!socket.destroyed) serve(encrypt(socket, context));
  });
}
