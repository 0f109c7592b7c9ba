import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { connectToX, findWindowManager, readVncParameters, setBlackBackground } from "./x-connection.ts";

const [ATOM, VNC_OPCODE, MAPPING_NOTIFY] = [300, 140, 34];
const packet = (...head) => Buffer.concat([Buffer.from(head), Buffer.alloc(32 - head.length)]);
const numberReply = (value) => packet(1, 0, 0, 0, 0, 0, 0, 0, value & 255, value >> 8);
const REPLIES = {
  16: numberReply(ATOM),
  23: numberReply(7),
  98: packet(1, 0, 0, 0, 0, 0, 0, 0, 1, VNC_OPCODE),
  [VNC_OPCODE]: Buffer.concat([packet(1, 1, 0, 0, 1, 0, 0, 0, 4), Buffer.from("5900")]),
};

/** Stands in for an X server, because a real one cannot be made to send `before` just ahead of every reply. */
async function xServer(before) {
  const [path, requests] = [`\0x-connection-${crypto.randomUUID()}`, []];
  const server = createServer((socket) => {
    socket.once("data", () => {
      socket.write(Buffer.concat([Buffer.from([1, 0, 11, 0, 0, 0, 18, 0]), Buffer.alloc(72)]));
      socket.on("data", (bytes) => {
        for (let at = 0; at < bytes.length; at += 4 * bytes.readUInt16LE(at + 2)) {
          requests.push(bytes.subarray(at));
          if (REPLIES[bytes[at]]) socket.write(Buffer.concat([before, REPLIES[bytes[at]]]));
        }
      });
    });
    socket.on("error", () => {});
  });
  await once(server.listen(path), "listening");
  const ended = new AbortController();
  onTestFinished(() => {
    ended.abort();
    server.close();
  });
  return { path, requests, signal: ended.signal };
}

test("a change of the keyboard, of which every client is told, is not taken for an answer", async () => {
  const { path, requests, signal } = await xServer(packet(MAPPING_NOTIFY));
  await setBlackBackground(await connectToX(path, signal), signal);
  expect(requests.find(([opcode]) => opcode === 18).readUInt32LE(8)).toBe(ATOM);
  await findWindowManager(path, signal);
  expect(await readVncParameters(path, ["rfbport", "rfbport"], signal)).toEqual(["5900", "5900"]);
});

test("a request that the X server refuses fails", async () => {
  const { path, signal } = await xServer(packet(0, 5));
  await expect(setBlackBackground(await connectToX(path, signal), signal)).rejects.toThrow("error 5");
});
