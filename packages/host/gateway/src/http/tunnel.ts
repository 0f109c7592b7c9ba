// A WebSocket's bytes go through as they are. A library's proxy would take each message apart.
import type { OutgoingHttpHeaders } from "node:http";
import type { Socket } from "node:net";
import type { Line } from "../desktops/line.ts";
import { ANSWER_MS } from "../engines/backend.ts";

const BUFFER_BYTES = 256 * 1024;
const HEAD_LIMIT = 16 * 1024;
const SWITCHING = 101;
const UPGRADE = "connection: upgrade\r\nupgrade: websocket\r\n";

/**
 * Resolves with the desktop's status. Only if that is 101 has the browser been answered, and may it send anything more.
 * The screen goes through one buffer, which is not read into again until the kernel has taken its content.
 */
export async function tunnel(
  browser: Socket,
  early: Buffer,
  line: Line,
  path: string,
  headers: OutgoingHttpHeaders,
): Promise<number> {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_BYTES);
  let take = (_bytes: Buffer): boolean => true;
  const desktop = await line.connect({ buffer, callback: (length) => take(buffer.subarray(0, length)) });
  const forward = (bytes: Buffer): boolean => {
    let isTaken = true;
    browser.write(bytes, () => isTaken || desktop.resume());
    isTaken = browser.writableLength === 0;
    return isTaken;
  };

  return new Promise((resolve) => {
    const timer = setTimeout(() => desktop.destroy(), ANSWER_MS);
    let received = "";
    take = (bytes) => {
      received += bytes.toString("latin1");
      const end = received.indexOf("\r\n\r\n");
      if (end < 0 && received.length < HEAD_LIMIT) return true;
      clearTimeout(timer);
      const status = Number((end >= 0 && /^HTTP\/1\.1 (101|[3-5]\d\d) /.exec(received)?.[1]) || 502);
      resolve(status);
      if (status !== SWITCHING) return desktop.destroy() && false;
      const agreed = received.slice(0, end + 2).match(/^sec-websocket-\w+: [ -~]*\r\n/gim) ?? [];
      desktop.write(early);
      // The desktop's pings show up a browser that has gone.
      browser.setTimeout(0).pipe(desktop);
      desktop.once("close", () => browser.destroySoon());
      take = forward;
      return forward(
        Buffer.from(
          `HTTP/1.1 101 Switching Protocols\r\n${UPGRADE}${agreed.join("")}${received.slice(end + 2)}`,
          "latin1",
        ),
      );
    };
    desktop.once("close", () => resolve(502));
    if (browser.destroyed) desktop.destroy();
    browser.once("close", () => desktop.destroy());
    // Node's parser has let no line break into any of these.
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    desktop.write(`GET ${path} HTTP/1.1\r\n${UPGRADE}${lines.join("")}\r\n`, "latin1");
  });
}
