import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { BufferedWire } from "@baseimage-gui/rfb";
import { answerChallenge, obfuscate } from "@baseimage-gui/rfb/password";
import WebSocket from "ws";

export const ACCOUNT = { WEB_AUTHENTICATION_USERNAME: "ada", WEB_AUTHENTICATION_PASSWORD: "c0rrect hörse" };
export const LOGIN = { WEB_AUTHENTICATION: 1, ...ACCOUNT };
/** Every private range: a published port shows the test as the engine's gateway, wherever that is. */
export const GATEWAY = "10.0.0.0/8, 172.16.0.0/12, 192.168.0.0/16";

export const secureUrl = (container) => container.url.replace("http:", "https:");

/** `path` is sent as it is written. Redirects are not followed. */
export async function ask(base, path, { body, ...options } = {}) {
  const request = (base.startsWith("https") ? https : http).request(base, {
    path,
    agent: false,
    rejectUnauthorized: false,
    ...options,
  });
  const [response] = await once(request.end(body), "response");
  const { statusCode: status, headers } = response;
  const setCookies = headers["set-cookie"] ?? [];
  const cookie = setCookies.flatMap((line) => /^auth\w*=[^;]+/.exec(line) ?? []).join("; ");
  return { status, headers, setCookies, cookie, text: (await buffer(response)).toString() };
}

export function logIn(base, username = "ada", password = ACCOUNT.WEB_AUTHENTICATION_PASSWORD, headers = {}) {
  return ask(base, "/login/login", {
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded", ...headers },
    body: new URLSearchParams({ username, password }).toString(),
  });
}

/** Resolves with the status, and with the socket, its `wire` and its `closed` code if that is 101. */
export function openSocket(base, path = "/websockify", headers = {}, options = {}) {
  const url = base.replace("http", "ws") + path.slice(1);
  const socket = new WebSocket(url, "binary", { headers, rejectUnauthorized: false, ...options });
  const wire = new BufferedWire((bytes) => socket.send(bytes));
  const closed = new Promise((resolve) => socket.once("close", resolve));
  socket.on("message", wire.receive).on("close", wire.end);
  return new Promise((resolve, reject) => {
    socket.on("open", () => resolve({ status: 101, socket, wire, closed }));
    socket.on("unexpected-response", (request, { statusCode }) => resolve({ status: statusCode }, request.destroy()));
    socket.on("error", reject);
  });
}

export async function socketStatus(...args) {
  const { status, socket } = await openSocket(...args);
  socket?.terminate();
  return status;
}

export function wireOf(socket) {
  const wire = new BufferedWire((bytes) => socket.write(bytes));
  socket.on("data", wire.receive).on("error", wire.end).on("close", wire.end);
  return Object.assign(wire, { socket });
}

export const dial = (port) => wireOf(connect(port, "127.0.0.1"));

/** Plays a viewer. Resolves with "in" once the server has described its screen, or with the reason for a refusal. */
export async function enter(wire, password) {
  wire.write(await wire.read(12));
  const [type] = await wire.read((await wire.read(1))[0]);
  if (type === 2 && password === undefined) return "asked";
  wire.write(Buffer.of(type));
  if (type === 2) wire.write(answerChallenge(await wire.read(16), obfuscate(password)));
  const readText = async () => (await wire.read((await wire.read(4)).readUInt32BE())).toString();
  if ((await wire.read(4)).readUInt32BE() !== 0) return readText();
  wire.write(Buffer.of(1));
  await wire.read(20);
  await readText();
  return "in";
}

/** The path of a new share link. `cookie` is its maker's. */
export async function makeShareLink(base, cookie, access) {
  const headers = { cookie, "content-type": "application/json" };
  const { text } = await ask(base, "/sharing/links", {
    method: "POST",
    headers,
    body: JSON.stringify({ access, seconds: 600 }),
  });
  return JSON.parse(text).path;
}

/** The headers of a guest who has opened a new share link. */
export async function shareLinkHeaders(base, cookie, access) {
  const { setCookies } = await ask(base, `/${await makeShareLink(base, cookie, access)}`);
  return { cookie: setCookies[0].split(";")[0] };
}

/** The addresses that listen on these ports, as the kernel writes them. */
export async function listeners(container, ...ports) {
  const rows = (await container.sh("cat /proc/net/tcp /proc/net/tcp6 2>/dev/null; true")).split("\n");
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, local, , state]) => state === "0A" && ports.includes(Number.parseInt(local.split(":")[1], 16)))
    .map(([, local]) => local.split(":")[0]);
}
