import type { Socket } from "node:net";
import { createSecureContext, type SecureContext, TLSSocket } from "node:tls";

export function encrypt(socket: Socket, secureContext: SecureContext): TLSSocket {
  const encrypted = new TLSSocket(socket, { isServer: true, secureContext });
  encrypted.disableRenegotiation();
  const close = (): void => void encrypted.destroy();
  // Node would wait to send what it holds for a handshake that now never ends.
  encrypted.once("secure", () => encrypted.off("end", close));
  // An end that came before this socket was made is not seen by it.
  socket.on("end", close);
  return encrypted.on("end", close).on("error", close);
}

/** For VNC's TLSNone and TLSVnc, which encrypt without a certificate. TLS 1.3 has no such ciphers. */
export const anonymousContext = (): SecureContext =>
  createSecureContext({
    ciphers: "AECDH-AES256-SHA:ADH-AES256-GCM-SHA384:@SECLEVEL=0",
    dhparam: "auto",
    maxVersion: "TLSv1.2",
  });
