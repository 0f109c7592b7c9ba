// The edges of the login: storage that fails, odd files, and one visitor who takes everything.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { PART_BYTES, packMessage } from "@baseimage-gui/protocol";
import { beforeAll, describe, expect, test } from "vitest";
import { button, connect, expectAccessible, openPanel } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { joinAsPage } from "../viewer/page-client.ts";
import { ask, dial, enter, GATEWAY, LOGIN, logIn, openSocket, socketStatus } from "./clients.ts";

const FILE = "/config/webauth-htpasswd";
const MIB = 1024 * 1024;
const HASH = `{SHA}${createHash("sha1").update("word").digest("base64")}`;
const JSON_TYPE = { "content-type": "application/json" };
const PLAIN_LOGIN = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 };
let container;
let owner;

const get = (path, headers) => ask(container.url, path, { headers });
const statusWith = async (headers) => (await get("/webdata.json", headers)).status;
const session = async (...account) => ({ cookie: (await logIn(container.url, ...account)).cookie });
const send = (method, path, body, headers = owner) =>
  ask(container.url, path, { method, headers: { ...headers, ...(body && JSON_TYPE) }, body: JSON.stringify(body) });
const from = (number, headers) => ({ ...headers, "x-forwarded-for": `192.0.2.${number}` });

async function invite(access = "view", maker = owner) {
  const link = JSON.parse((await send("POST", "/sharing/links", { access, seconds: 30 * 86_400 }, maker)).text);
  return { ...link, headers: { cookie: (await get(`/${link.path}`)).setCookies[0].split(";")[0] } };
}

async function join(headers, path) {
  const viewer = await openSocket(container.url, path, headers);
  expect(await enter(viewer.wire)).toBe("in");
  return viewer;
}

describe("in 400 MB, with 100,000 users, a Latin-1 name, and pipes for files", () => {
  const users = Array.from({ length: 100_000 }, (_, index) => `user${index}:${HASH}\n`).join("");
  const original = Buffer.from(`zoë:${HASH}\r\n${users}`, "latin1");

  beforeAll(async () => {
    const pipes = "log/nginx/access.log log/nginx/error.log webauth-sessions.json webauth-sessions-of-guests.json";
    container = await readyContainer({
      app: "exec xterm -e sh",
      env: {
        ...{ ...PLAIN_LOGIN, WEB_TRUSTED_PROXIES: GATEWAY, WEB_AUTHENTICATION_PROXY_HEADER: "Remote-User" },
        ...{ WEB_API: 1, WEB_AUDIO: 1, WEB_FILE_MANAGER: 1, WEB_TERMINAL: 1, WEB_NOTIFICATION: 1, WEB_OPEN_LINKS: 1 },
        WEB_AUTHENTICATION_TOKEN_VALIDITY_TIME: 12,
        WEB_FILE_MANAGER_DENIED_PATHS: "/config/secrts,/config/LOG",
        WEB_ALLOWED_HOSTS: "desk.example",
      },
      files: {
        [FILE]: original,
        "/etc/cont-init.d/50-pipes.sh": {
          content: `#!/bin/sh\ncd /config; mkdir -p log/nginx; mkfifo -m 666 ${pipes}\n`,
          mode: 0o755,
        },
      },
      host: { Memory: 400 * MIB, MemorySwap: 400 * MIB },
    });
    owner = await session();
  });

  test("each odd thing is named, and costs nothing else", async () => {
    await container.waitForLog(`Line 1 of ${FILE} has a name that is not UTF-8.`);
    await container.waitForLog(/\.log cannot be written \(ENXIO\).*It is a pipe/);
    await container.waitForLog("webauth-sessions.json is damaged, no readable file");
    await container.waitForLog("'/config/secrts' in WEB_FILE_MANAGER_DENIED_PATHS does not exist.");
    expect(container.log).not.toContain("'/config/LOG'");
    expect(await statusWith(await session("user99999", "word"))).toBe(200);
    expect((await container.exec(["cat", FILE])).bytes.subarray(0, original.length).equals(original)).toBe(true);
    expect(await container.sh("webauth-user list | wc -l")).toBe("100001");
  });

  test("pages, the API and sockets answer to the allowed names only, and health checks to any", async () => {
    const statuses = async (more) => [
      ...(await Promise.all(
        ["/", "/login/", "/api/windows", "/healthz"].map(
          async (path) => (await get(path, { ...owner, ...more })).status,
        ),
      )),
      await socketStatus(container.url, "/websockify", { ...owner, ...more }),
    ];
    for (const more of [{}, { host: "desk.example:5800" }, { host: "app", "x-forwarded-host": "desk.example" }]) {
      expect(await statuses(more)).toEqual([200, 200, 200, 200, 101]);
    }
    for (const more of [{ host: "other.example" }, { "x-forwarded-host": "other.example" }]) {
      expect(await statuses(more)).toEqual([403, 403, 403, 200, 403]);
    }
    await container.waitForLog("add it to WEB_ALLOWED_HOSTS");
    await container.sh("healthcheck");
  });

  test("a request whose body comes after its user has gone makes no link", async () => {
    const headers = { ...(await session("user1", "word")), ...JSON_TYPE, expect: "100-continue" };
    const late = request(`${container.url}sharing/links`, { method: "POST", headers, agent: false });
    const outcome = once(late, "response").then(
      ([{ statusCode }]) => statusCode,
      () => "cut off",
    );
    await once(late, "continue");
    await container.sh("webauth-user del user1");
    late.end(JSON.stringify({ access: "control", seconds: 600 }));
    expect([401, "cut off"]).toContain(await outcome);
    expect((await get("/sharing/links", owner)).text).toBe("[]");
  });

  test("behind single sign-on, a link lasts no longer than a login, and the dialog offers no more", async () => {
    const hoursOf = ({ expires }) => Math.round((expires - Date.now()) / 3_600_000);
    const makers = [owner, { "remote-user": "eve" }, { "remote-user": "ada" }];
    expect((await Promise.all(makers.map((maker) => invite("view", maker)))).map(hoursOf)).toEqual([720, 12, 12]);
    const page = await connect(container.url, { prepare: (blank) => blank.context().setExtraHTTPHeaders(makers[1]) });
    await openPanel(page, "Share");
    await expect
      .poll(() => page.locator("[name=seconds] option").allTextContents())
      .toEqual(["15 minutes", "1 hour", "12 hours"]);
    await container.sh("chown root /config /config/webauth-sessions*; chmod 755 /config");
    await button(page, "Revoke").first().click();
    await page.getByText("The link is revoked, but that could not be saved.").waitFor();
    await expectAccessible(page, "share-unsaved");
    await container.sh("chown app /config /config/webauth-sessions*");
    await page.close();
  });

  test("an end that cannot be saved holds, is reported, and is saved as soon as it can be", async () => {
    const [leaving, link] = [await session(), await invite()];
    await container.sh("chown root /config /config/webauth-sessions*; chmod 755 /config");
    for (let round = 0; round < 2; round++) {
      for (const answer of [await get("/logout", leaving), await send("DELETE", `/sharing/links/${link.id}`)]) {
        expect(answer).toMatchObject({ status: 503, text: expect.stringContaining("could not be saved") });
      }
    }
    expect([await statusWith(leaving), await statusWith(link.headers)]).toEqual([302, 302]);
    // This one has never been on the disk.
    expect((await get("/logout", await session())).status).toBe(302);
    await container.sh("chown app /config");
    await expect.poll(async () => (await get("/logout", leaving)).status).toBe(302);
    await container.until(`! grep ${link.id} /config/webauth-sessions-of-guests.json`);
    await container.sh("svc restart web");
    expect(await Promise.all([leaving, link.headers, owner].map(statusWith))).toEqual([302, 302, 200]);
  });

  test.for([
    ["/ws-links", 1024],
    ["/websockify-audio", 1024],
    ["/ws-notification", 4096],
    ["/ws-filemanager", MIB],
    ["/ws-terminal", 4 * MIB],
  ])("%s takes no message over %i bytes", async ([path, limit]) => {
    const { socket, closed } = await openSocket(container.url, path, owner);
    socket.send(Buffer.alloc(limit + 1), { fin: false });
    expect([1006, 1009]).toContain(await closed);
  });

  test("unfinished messages and clipboards share one budget, at the cost of whoever holds the most", async () => {
    const server = await container.sh("pgrep -x web");
    const bystander = await join(from(1, owner));
    bystander.socket.send(Buffer.alloc(1000), { fin: false });
    const part = packMessage({ type: "writeClipboard", isPart: true }, Buffer.alloc(PART_BYTES));
    const sent = (socket, ...args) => new Promise((resolve) => socket.send(...args, resolve));
    const unmasked = { generateMask: (mask) => mask.fill(0) };
    const fills = [
      [60, (socket) => sent(socket, Buffer.alloc(10 * MIB - 1), { fin: false })],
      [8, (socket) => Promise.all(Array.from({ length: 324 }, () => sent(socket, part)))],
    ];
    for (const [count, fill] of fills) {
      const sockets = [];
      while (sockets.length < count) {
        const { socket } = await joinAsPage(container.url, { headers: from(2, owner), socketOptions: unmasked });
        sockets.push(socket);
        await fill(socket);
      }
      await expect
        .poll(() => sockets.filter(({ readyState, OPEN }) => readyState === OPEN).length)
        .toBeLessThanOrEqual(4);
      for (const socket of sockets) socket.terminate();
    }
    expect([await container.sh("pgrep -x web"), bystander.socket.readyState]).toEqual([server, 1]);
    bystander.socket.terminate();
  });

  test("a stranger's body is not waited for where there is no route", async () => {
    const wire = dial(container.port(5800));
    wire.write(
      `POST /healthz HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: ${MIB}\r\n\r\n`,
    );
    expect(`${await wire.read(12)}`).toBe("HTTP/1.1 404");
    wire.socket.destroy();
  });

  test("a guest who opens all that it can leaves room for the owner, at the same address too", async () => {
    const { headers } = await invite();
    const attempts = [];
    while (attempts.length < 128) attempts.push(await openSocket(container.url, "/websockify", from(3, headers)));
    expect(attempts.filter(({ status }) => status === 101)).toHaveLength(32);
    const others = [await join(from(3, owner)), await join(from(4, headers))];
    for (const { socket } of [...attempts, ...others]) socket?.terminate();
  });

  test("while the X server is stopped, every call gets 504, and is not carried out later", async () => {
    await container.until("xdotool getactivewindow");
    await container.sh("pkill -STOP -x Xvnc");
    const answers = await Promise.all([
      ...["screenshot", "windows", "clipboard"].map((name) => get(`/api/${name}`, owner)),
      send("PUT", "/api/clipboard", { text: "late" }),
      send("POST", "/api/type", { text: "touch /tmp/late\n" }),
      send("POST", "/api/key", { key: "x" }),
      send("POST", "/api/pointer", { x: 1, y: 1 }),
    ]);
    await container.sh("pkill -CONT -x Xvnc");
    expect(answers.map(({ status }) => status)).toEqual(Array(7).fill(504));
    expect((await send("POST", "/api/type", { text: "touch /tmp/now\n" })).status).toBe(204);
    await container.until("test -e /tmp/now && test ! -e /tmp/late");
  });
});

test("on a full disk, what is ended stays ended, the rest stays, and webauth-user says what is wrong", async () => {
  await container.remove();
  container = await readyContainer({ env: PLAIN_LOGIN, host: { Tmpfs: { "/config": "size=2m" } } });
  owner = await session();
  const [leaving, revoked, kept] = [await session(), await invite(), await invite()];
  await container.exec("cat /dev/zero >/config/filler");
  expect((await get("/logout", leaving)).status).toBe(302);
  expect((await send("DELETE", `/sharing/links/${revoked.id}`)).status).toBe(204);
  await container.sh("svc restart web");
  expect(await Promise.all([leaving, revoked.headers, owner, kept.headers].map(statusWith))).toEqual([
    302, 302, 200, 200,
  ]);

  const add = () => container.exec("webauth-user add bob --password-stdin", { input: "word" });
  expect(await add()).toMatchObject({ code: 1, stdout: expect.stringContaining("The disk is full") });
  await container.sh(`rm ${FILE}; mkfifo ${FILE}`);
  expect(await add()).toMatchObject({ code: 1, stdout: expect.stringContaining("is not a regular file") });
});
