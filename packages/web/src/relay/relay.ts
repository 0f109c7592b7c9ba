import { connect } from "node:net";
import type { WebSocket } from "ws";

const BUFFER_BYTES = 1024 * 1024;

/**
 * Passes bytes between a viewer and the VNC server, never reading faster than the other side takes them.
 * The screen goes through one buffer, which is not read into again until the kernel has taken its content.
 */
export function relay(viewer: WebSocket, serverPath: string): void {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const forward = (length: number): boolean => {
    viewer.send(buffer.subarray(0, length), () => server.resume());
    return false;
  };
  const server = connect({ path: serverPath, onread: { buffer, callback: forward } });

  viewer.on("message", (bytes: Buffer) => {
    if (!server.write(bytes)) viewer.pause();
  });
  server.on("drain", () => viewer.resume());

  server.on("error", () => viewer.close(1011, "The VNC server is not available."));
  server.on("close", () => {
    viewer.resume();
    viewer.close(1000);
  });
  viewer.on("close", () => server.destroy());
}
