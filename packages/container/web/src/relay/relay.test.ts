import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket, { WebSocketServer } from "ws";
import { Relay } from "./relay.ts";
import { overWebSocket } from "./transports.ts";

const MIB = 1024 * 1024;
const FLOOD = 32 * MIB;
const digest = (chunks) => createHash("sha1").update(Buffer.concat(chunks)).digest("hex");
const until = (check) => vi.waitUntil(check, { timeout: 20_000, interval: 5 });

/** A viewer and a stand-in for the VNC server, with the relay between them. */
async function connectThroughRelay(isAdmitted = true) {
  const folder = mkdtempSync(join(tmpdir(), "relay-"));
  const path = join(folder, "socket");
  const [unix, web] = [createServer().listen(path), new WebSocketServer({ host: "127.0.0.1", port: 0 })];
  await once(web, "listening");
  const viewer = new WebSocket(`ws://127.0.0.1:${web.address().port}`);
  const [[near]] = await Promise.all([once(web, "connection"), once(viewer, "open")]);
  const closed = once(viewer, "close");
  const relay = new Relay(overWebSocket(near), path, () => {});
  const handshake = async () => {
    await Promise.all([relay.connectServer(), relay.wire.read(1)]);
    if (isAdmitted) relay.open({ fromViewer: relay.toServer, fromServer: (bytes, forward) => forward(bytes) });
    else relay.close();
  };
  viewer.send(Buffer.from("?early"));
  const [[server]] = await Promise.all([once(unix, "connection"), handshake()]);
  onTestFinished(() => {
    viewer.terminate();
    server.destroy();
    web.close();
    unix.close();
    rmSync(folder, { recursive: true });
  });
  return { viewer, near, server, closed };
}

function collect(source, event) {
  const received = { chunks: [], length: 0 };
  source.on(event, (bytes) => {
    received.chunks.push(bytes);
    received.length += bytes.length;
  });
  return received;
}

test("a viewer that does not read holds up the server, not our memory, and misses nothing", async () => {
  const { viewer, near, server } = await connectThroughRelay();
  const send = near.send.bind(near);
  let mostHeld = 0;
  near.send = (...args) => {
    send(...args);
    mostHeld = Math.max(mostHeld, near.bufferedAmount);
  };
  const screen = randomBytes(FLOOD);
  viewer.pause();
  server.write(screen);
  await until(() => near.bufferedAmount > 0);
  expect(server.writableLength).toBeGreaterThan(0);

  const received = collect(viewer, "message");
  viewer.resume();
  await until(() => received.length === FLOOD);
  expect(digest(received.chunks)).toBe(digest([screen]));
  expect(mostHeld).toBeLessThan(MIB + 16);
});

test("a server that does not read holds up the viewer, and misses nothing", async () => {
  const { viewer, near, server } = await connectThroughRelay();
  const taken = collect(near, "message");
  const input = Array.from({ length: FLOOD / MIB }, () => randomBytes(MIB));
  for (const bytes of input) viewer.send(bytes);
  await until(() => near.isPaused);
  expect(taken.length).toBeLessThan(4 * MIB);

  const received = collect(server, "data");
  await until(() => received.length === FLOOD + "early".length);
  expect(digest(received.chunks)).toBe(digest([Buffer.from("early"), ...input]));
});

test("text frames never reach the server, and a viewer's leaving does", async () => {
  const { viewer, server } = await connectThroughRelay();
  const received = collect(server, "data");
  viewer.send("text");
  viewer.send(Buffer.from(" bytes"));
  await until(() => received.length >= "early bytes".length);
  viewer.close();
  await once(server, "end");
  expect(Buffer.concat(received.chunks).toString()).toBe("early bytes");
});

test("nothing that a refused viewer sent ahead reaches the server", async () => {
  const { server, closed } = await connectThroughRelay(false);
  const received = collect(server, "data");
  await Promise.all([closed, once(server, "end")]);
  expect(received.length).toBe(0);
});
