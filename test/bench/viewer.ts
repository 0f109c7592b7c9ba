// A viewer for measuring: it reads into one buffer, and skips pixels without looking at them.
import { connect } from "node:net";
import { keyEvent } from "@baseimage-gui/rfb/client-messages";

export const [RAW, ZRLE] = [0, 16];
const CURSOR = -239;
const shared = Buffer.allocUnsafeSlow(4 << 20);

/** Drives a generator that yields how many bytes it wants next; a negative number skips that many. */
export function feeder(parser) {
  let [wanted, kept] = [parser.next().value, []];
  return (bytes) => {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + Math.abs(wanted));
      at += part.length;
      if (wanted > 0) kept.push(Buffer.from(part));
      wanted -= Math.sign(wanted) * part.length;
      while (wanted === 0) [wanted, kept] = [parser.next(Buffer.concat(kept)).value, []];
    }
  };
}

/** Passes on the payloads of a server's WebSocket frames. */
function unframer(onOpen, onPayload) {
  let [isOpen, head, left, isData] = [false, Buffer.alloc(0), 0, true];
  return (bytes) => {
    for (let at = 0; at < bytes.length; ) {
      if (left > 0) {
        const part = bytes.subarray(at, at + left);
        [at, left] = [at + part.length, left - part.length];
        if (isData) onPayload(part);
        continue;
      }
      head = Buffer.concat([head, bytes.subarray(at, ++at)]);
      if (!isOpen) {
        isOpen = head.includes("\r\n\r\n");
        if (isOpen) [head] = [Buffer.alloc(0), onOpen()];
      } else if (head.length === ({ 126: 4, 127: 10 }[head[1]] ?? 2)) {
        left = head[1] < 126 ? head[1] : head.readUIntBE(head[1] === 126 ? 2 : 4, head[1] === 126 ? 2 : 6);
        [isData, head] = [(head[0] & 8) === 0, Buffer.alloc(0)];
        if (!isData) onOpen();
      }
    }
  };
}

/** Resolves with a viewer, by TCP or by WebSocket. */
export function openViewer(port, { webSocket = false, host = "localhost", headers = "", encoding = RAW } = {}) {
  const { promise, resolve, reject } = withResolvers();
  let onUpdate = () => {};
  // A mask of zeros leaves the payload as it is.
  const frame = (opcode, bytes) => Buffer.concat([Buffer.of(0x80 | opcode, 0x80 | bytes.length, 0, 0, 0, 0), bytes]);
  const send = (bytes) => socket.write(webSocket ? frame(2, bytes) : bytes);
  const request = (isIncremental, size) => Buffer.of(3, Number(isIncremental), 0, 0, 0, 0, ...size);

  function* session() {
    send(yield 12);
    yield (yield 1)[0];
    send(Buffer.of(1));
    yield 4;
    send(Buffer.of(1));
    const init = yield 24;
    yield init.readUInt32BE(20);
    const ask = (isIncremental) => send(request(isIncremental, init.subarray(0, 4)));
    // The encoding, and the cursor's shape apart from the picture.
    send(Buffer.from(Int32Array.of(0x02000002, encoding, CURSOR).buffer).swap32());
    const nextUpdate = () => new Promise((done) => (onUpdate = done));
    resolve({
      socket,
      ask,
      nextUpdate,
      press: (keysym) => send(Buffer.concat([keyEvent(keysym, true), keyEvent(keysym, false)])),
    });
    for (;;) {
      for (let count = (yield 4).readUInt16BE(2); count > 0; count--) {
        const rectangle = yield 12;
        const [width, height] = [rectangle.readUInt16BE(4), rectangle.readUInt16BE(6)];
        const kind = rectangle.readInt32BE(8);
        if (kind === ZRLE) yield -(yield 4).readUInt32BE();
        else yield -(width * height * 4 + (kind === CURSOR ? Math.ceil(width / 8) * height : 0));
      }
      onUpdate();
    }
  }

  const feed = feeder(session());
  const pong = () => socket.write(frame(10, Buffer.alloc(0)));
  const receive = webSocket ? unframer(pong, feed) : feed;
  const socket = connect({
    port,
    host: "127.0.0.1",
    noDelay: true,
    onread: { buffer: shared, callback: (length) => void receive(shared.subarray(0, length)) },
  });
  socket.on("error", reject).on("close", () => reject(new Error("The server closed the connection.")));
  if (webSocket) {
    const upgrade =
      "Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Protocol: binary";
    socket.write(
      `GET /websockify HTTP/1.1\r\nHost: ${host}\r\n${upgrade}\r\nSec-WebSocket-Key: ${btoa("0123456789abcdef")}\r\n${headers}\r\n`,
    );
  }
  return promise;
}

function withResolvers() {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
}

export async function framesPerSecond(viewer, ms = 1500) {
  const began = performance.now();
  let frames = 0;
  for (; performance.now() - began < ms; frames++) {
    viewer.ask(false);
    await viewer.nextUpdate();
  }
  return (1000 * frames) / (performance.now() - began);
}

export const viaRelay = (container, options) => openViewer(container.port(5800), { webSocket: true, ...options });

/** Opens a viewer for one measurement. */
export const withViewer = (open, measure) => async () => {
  const viewer = await open();
  return measure(viewer).finally(() => viewer.socket.destroy());
};
