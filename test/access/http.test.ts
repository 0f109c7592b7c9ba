import { execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { ask, dial, enter, listeners, openSocket, socketStatus } from "./clients.ts";

let container;
let url;

beforeAll(async () => {
  const lastMonth = { content: "old\n", mtime: new Date(Date.now() - 32 * 86_400_000) };
  container = await readyContainer({
    env: { WEB_LISTENING_PORT: 8080, VNC_LISTENING_PORT: 8090, WEB_ALLOWED_ORIGINS: "https://Friend.example:443/" },
    files: { "/config/log/nginx/access.log": lastMonth },
    ports: [8080, 8090],
  });
  url = `http://127.0.0.1:${container.port(8080)}/`;
});

async function answerTo(text) {
  const wire = dial(container.port(8080));
  wire.write(text);
  const line = (await wire.read(12)).toString();
  wire.socket.destroy();
  return line;
}

test("the ports are where the variables say, and nowhere else", async () => {
  await promisify(execFile)("wget", ["-q", "--no-proxy", "--spider", url]);
  const viewer = dial(container.port(8090));
  expect(await enter(viewer)).toBe("in");
  viewer.socket.destroy();
  expect(await listeners(container, 5800, 5900)).toEqual([]);
});

test("responses carry the policy and the usual headers, and there is no login page", async () => {
  const { headers } = await ask(url, "/");
  expect(headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'self' 'wasm.*frame-ancestors 'self'$/,
  );
  expect(headers).toMatchObject({
    "x-content-type-options": "nosniff",
    "x-frame-options": "SAMEORIGIN",
    "referrer-policy": "same-origin",
  });
  expect(headers["cache-control"]).toMatch(/no-cache|max-age=0/);
  expect((await ask(url, "/login/")).status).toBe(404);
  expect((await ask(url, "/", { headers: { connection: "Upgrade", upgrade: "h2c" } })).status).toBe(200);
});

test("the WebSocket is found under any prefix, and only it", async () => {
  for (const path of ["/websockify", "/a/b/websockify", "/websockify/"])
    expect(await socketStatus(url, path)).toBe(101);
  for (const path of ["/ws-terminal", "/websockify/-audio", "/webdata.json"])
    expect(await socketStatus(url, path)).toBe(404);
});

test("other sites' sockets and writes are refused", async () => {
  const { pageToken } = JSON.parse((await ask(url, "/webdata.json")).text);
  const from = (origin, path = "/websockify", more = {}) => socketStatus(url, path, { origin, ...more });
  expect(await from(url.slice(0, -1))).toBe(101);
  expect(await from("https://friend.example")).toBe(101);
  expect(await from("https://public.example", `/websockify?token=${pageToken}`)).toBe(101);
  for (const origin of ["https://other.example", "null", "http://127.0.0.1:1", "http://friend.example"]) {
    expect(await from(origin), origin).toBe(403);
  }
  expect(await from("https://other.example", "/websockify?token=undefined")).toBe(403);
  expect(await from("https://other.example", "/websockify", { "x-forwarded-host": "other.example" })).toBe(403);

  const write = async (headers) => (await ask(url, "/anything", { method: "POST", headers })).status;
  expect(await write({ origin: "https://other.example" })).toBe(403);
  expect(await write({ origin: "https://public.example", "x-page-token": pageToken })).toBe(404);
  await container.waitForLog("add it to WEB_ALLOWED_ORIGINS");
});

test("last month's log is rotated, and health checks and strangers' claims stay out of the new one", async () => {
  await container.sh("healthcheck");
  await ask(url, "/marker", { headers: { "x-forwarded-for": "192.0.2.1" } });
  await container.until("grep marker /config/log/nginx/access.log");
  expect(await container.sh("cat /config/log/nginx/access.log")).not.toMatch(/healthz|192\.0\.2\.1|^old/m);
  expect(await container.sh("cat /config/log/nginx/access.log.1")).toBe("old");
});

describe("limits", () => {
  test("oversized and malformed requests are refused at once", async () => {
    expect(await answerTo("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1048577\r\n\r\n")).toBe("HTTP/1.1 413");
    expect(await answerTo(`GET / HTTP/1.1\r\nHost: a\r\nX: ${"a".repeat(17_000)}\r\n\r\n`)).toBe("HTTP/1.1 431");
    expect(await answerTo("nonsense\r\n\r\n")).toBe("HTTP/1.1 400");
    expect(await answerTo("GET /%zz HTTP/1.1\r\nHost: a\r\n\r\n")).toBe("HTTP/1.1 400");
  });

  test("a viewer that is not in yet may send little, and one that is may send 10 MiB at a time", async () => {
    const early = await openSocket(url);
    early.socket.send(Buffer.alloc(1024 * 1024), { fin: false });
    expect(await early.closed).toBe(1006);
    const admitted = await openSocket(url);
    await enter(admitted.wire);
    admitted.socket.send(Buffer.alloc(10 * 1024 * 1024 + 1));
    expect([1006, 1009]).toContain(await admitted.closed);
  });

  test("one client's 129th viewer gets 503, until one leaves", async () => {
    const viewers = [];
    while (viewers.length < 128) {
      viewers.push(await openSocket(url));
      await enter(viewers.at(-1).wire);
    }
    expect(await socketStatus(url)).toBe(503);
    for (const { socket } of viewers) socket.terminate();
    await expect.poll(() => socketStatus(url)).toBe(101);
  });

  test("one client's slow connections are capped, leave others served, and time out", async () => {
    const wires = Array.from({ length: 260 }, () => dial(container.port(8080)));
    const closed = wires.map(({ socket }) => once(socket, "close").catch(() => {}));
    for (const wire of wires) wire.write("GET / HTTP/1.1\r\n");
    await container.waitForLog("Too many web connections are open.");
    expect(
      await container.sh("printf 'GET / HTTP/1.1\\r\\nHost: a\\r\\nConnection: close\\r\\n\\r\\n' | nc 127.0.0.1 8080"),
    ).toMatch(/^HTTP\/1.1 200/);
    await Promise.all(closed);
    const answers = await Promise.all(wires.map((wire) => wire.read(12).then(String, () => "")));
    expect(answers.filter((answer) => answer === "HTTP/1.1 408").length).toBeGreaterThanOrEqual(250);
    expect(answers.filter((answer) => answer === "HTTP/1.1 408").length).toBeLessThanOrEqual(256);
  });
});
