import { setTimeout as delay } from "node:timers/promises";
import { beforeAll, describe, expect, test } from "vitest";
import { socketStatus } from "../access/clients.ts";
import { readyContainer, runContainer } from "../support/container.ts";
import { passPassword } from "../viewer/page-client.ts";
import { openSocket } from "./sockets.ts";
import { playTone, TONE_FILE } from "./tone.ts";

const asApp = { user: "app", env: { DBUS_SESSION_BUS_ADDRESS: "unix:path=/tmp/dbus.base" } };
const SOCKETS = ["websockify-audio", "ws-filemanager", "ws-terminal", "ws-notification", "ws-links"];
let container;
let owner;

beforeAll(async () => {
  const features = { WEB_AUDIO: 1, WEB_TERMINAL: 1, WEB_NOTIFICATION: 1, WEB_TRUSTED_PROXIES: "192.0.2.1" };
  container = await readyContainer({
    env: {
      ...features,
      WEB_TERMINAL_SHELL_PATH: "bash",
      NODE_OPTIONS: "--own",
      VNC_PASSWORD: "hidden",
      LANG: "C.UTF-8",
    },
    files: TONE_FILE,
    app: "notify-send at start && touch /tmp/notified; exec sleep infinity",
  });
  const { headers, socket } = await passPassword(container.url, "hidden");
  socket.terminate();
  owner = { headers };
});

describe("sound", () => {
  async function listen(options) {
    const socket = await openSocket(container, "websockify-audio?codec=opus", { ...owner, ...options });
    const sizes = [];
    socket.on("message", (frame) => sizes.push(frame.length));
    return { socket, sizes };
  }

  test("is recorded only for a listener, in under 130 kbit/s, with nothing for silence", async () => {
    expect((await container.exec("pgrep -x pacat")).code).toBe(1);
    const { socket, sizes } = await listen();
    await container.until("PULSE_SERVER=/tmp/pulseaudio.sock pactl list short source-outputs | grep native");
    await container.sh("head -c 96000 /dev/zero | pacat --server=/tmp/pulseaudio.sock --latency-msec=50");
    expect(sizes).toEqual([]);

    const stop = await playTone(container);
    await expect.poll(() => sizes.length).toBeGreaterThan(50);
    // 50 frames a second, each with a header of 4 bytes.
    expect((Math.max(...sizes) + 4) * 8 * 50).toBeLessThan(130_000);
    await stop();
    socket.close();
    await container.until("! pgrep -x pacat");
  });

  test("does not pile up for a listener that falls behind", async () => {
    const [stalled, healthy] = [await listen({ autoPong: false }), await listen()];
    const stop = await playTone(container);
    await expect.poll(() => healthy.sizes.length).toBeGreaterThan(70);
    expect(stalled.sizes.length).toBe(30);
    await stop();
    for (const { socket } of [stalled, healthy]) socket.close();
  });

  test("goes on after PulseAudio has been restarted", async () => {
    const { socket, sizes } = await listen();
    const from = container.log.length;
    await container.sh("kill -KILL $(pgrep -x pulseaudio)");
    await container.waitForLog("pulseaudio", from);
    await container.until("PULSE_SERVER=/tmp/pulseaudio.sock pactl info");
    const stop = await playTone(container);
    await expect.poll(() => sizes.length).toBeGreaterThan(0);
    await stop();
    socket.close();
  });

  test("has its variables, its cookie and a socket for recording", async () => {
    expect((await container.sh("tr '\\0' '\\n' </proc/1/environ | grep ^PULSE_ | sort")).split("\n")).toEqual([
      "PULSE_CONFIG_PATH=/opt/base/etc/pulse",
      "PULSE_COOKIE=/tmp/pulseaudio.cookie",
      "PULSE_SERVER=unix:/tmp/pulseaudio.sock",
    ]);
    expect(await container.sh("stat -c '%U %a %s' /tmp/pulseaudio.cookie")).toBe("app 400 256");
    expect(await container.sh("timeout 30 nc -dU /tmp/vnc-audio.sock | head -c 4000 | wc -c")).toBe("4000");
  });
});

describe("the terminal", () => {
  async function openShell() {
    const socket = await openSocket(container, "ws-terminal", owner);
    const chunks = [];
    socket.on("message", (bytes) => chunks.push(bytes));
    return { socket, output: () => Buffer.concat(chunks).toString(), type: (text) => socket.send(Buffer.from(text)) };
  }

  test("is the application's user in /tmp, with its environment but no secret, and ends with the shell", async () => {
    const { socket, output, type } = await openShell();
    for (const control of ["resize:120,40", "resize:0,0", "resize:1001,5", "what"]) socket.send(control);
    type('echo "[$(id -un) $PWD $(stty size </dev/tty) $NODE_OPTIONS $DISPLAY <$VNC_PASSWORD> ü]"; seq 20000; exit\n');
    expect(await socket.closed).toBe(1000);
    expect(output()).toContain("[app /tmp 40 120 --own :0 <> ü]");
    expect(output()).toContain("19999\r\n20000\r\n");
  });

  test("holds back output that has not been shown", async () => {
    const { socket, output, type } = await openShell();
    socket.send("shown:0");
    type("seq 200000; touch /tmp/flooded\n");
    await expect.poll(() => output().length).toBeGreaterThan(128 * 1024);
    // Nothing announces that a program stays blocked.
    await delay(300);
    expect(output().length).toBeLessThan(256 * 1024);
    socket.on("message", (bytes) => socket.send(`shown:${bytes.length}`));
    socket.send(`shown:${output().length}`);
    await container.until("test -e /tmp/flooded");
    socket.close();
  });

  test("takes a large paste while the program does not read, and the server goes on answering", async () => {
    const { socket, type } = await openShell();
    type("stty raw -echo; touch /tmp/raw; until [ -e /tmp/go ]; do sleep 0.1; done; head -c 300000 >/tmp/pasted\n");
    await container.until("test -e /tmp/raw");
    type("x".repeat(300_000));
    expect((await fetch(container.url)).status).toBe(200);
    await container.sh("touch /tmp/go");
    await container.until('[ "$(wc -c </tmp/pasted)" = 300000 ]');
    socket.close();
  });

  test("ends its processes when it is closed, also those that ignore the hang-up", async () => {
    const { socket, type } = await openShell();
    type("nohup sleep 7001 >/dev/null & (trap '' HUP TERM; sleep 7002) & sleep 7003\n");
    await container.until("[ $(pgrep -cf '^sleep 700') = 3 ]");
    socket.terminate();
    await container.until(
      "! pgrep -f '^sleep 700' && ! pgrep -x bash && ! ls -l /proc/$(pgrep -x web)/fd | grep ptmx",
      asApp,
    );
  });
});

/** The next link or notification. */
async function next(socket) {
  const message = JSON.parse(await socket.next());
  return message.type === "pending" ? next(socket) : message;
}

describe("notifications", () => {
  test("are there when the application starts", () => container.until("test -e /tmp/notified"));

  test("come from our notify-send and from libnotify's, with replacement, actions and withdrawal", async () => {
    const socket = await openSocket(container, "ws-notification", owner);
    await container.sh(["/opt/base/bin/notify-send", "-Grüße", "<b>&"]);
    const first = await next(socket);
    expect(first).toMatchObject({ summary: "-Grüße", body: "<b>&", stays: false });
    socket.send(JSON.stringify({ id: first.id }));

    const id = Number(await container.sh("/usr/bin/notify-send -p -u critical first", asApp));
    expect(await next(socket)).toMatchObject({ id, summary: "first", stays: true });
    const waiting = container.sh(`/usr/bin/notify-send -r ${id} -A no=No -A yes=Yes second`, asApp);
    expect(await next(socket)).toMatchObject({ id, actions: [{ label: "No" }, { label: "Yes" }] });
    socket.send(JSON.stringify({ id, action: "yes" }));
    expect(await waiting).toBe("yes");
    expect(JSON.parse(await socket.next())).toEqual({ type: "pending", ids: [] });
    socket.close();
  });

  test("come back with the bus", async () => {
    await container.sh("kill -KILL $(pgrep -x dbus-daemon)");
    const socket = await openSocket(container, "ws-notification", owner);
    await container.until("/opt/base/bin/notify-send again body");
    expect(await next(socket)).toMatchObject({ summary: "again" });
    socket.close();
  });

  test("our notify-send takes exactly two arguments", async () => {
    for (const args of [["one"], ["one", "two", "three"]]) {
      expect(await container.exec(["/opt/base/bin/notify-send", ...args])).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/usage/),
      });
    }
  });
});

describe("xdg-open", () => {
  test("keeps a link for the first page, and refuses what is not for a browser", async () => {
    expect((await container.exec("xdg-open 'HTTPS://example.org/a b'", asApp)).stderr).toContain(
      "No browser is connected",
    );
    const socket = await openSocket(container, "ws-links", owner);
    expect(await next(socket)).toMatchObject({ type: "link", address: "https://example.org/a%20b" });

    const statusOf = async (target) => (await container.exec(`xdg-open ${target}`, asApp)).code;
    expect(await statusOf("'javascript:alert(1)'")).toBe(4);
    expect(await statusOf("/no/such/file")).toBe(2);
    expect(await statusOf("")).toBe(1);
    expect((await container.exec("xdg-open /etc/passwd", asApp)).stderr).toContain("Set WEB_FILE_MANAGER=1.");
    expect(await statusOf("mailto:a@example.org")).toBe(0);
    expect((await next(socket)).address).toBe("mailto:a@example.org");
    socket.close();
  });

  test("leaves the link to a browser that the image has", async () => {
    await container.put({ "/usr/local/bin/firefox": { content: '#!/bin/sh\necho "opened $1"', mode: 0o755 } });
    expect(await container.sh("xdg-open http://example.org/", asApp)).toBe("opened http://example.org/");
  });
});

test("a feature that is off has no route, no process and no variable", async () => {
  await container.remove();
  const plain = await readyContainer({ env: { WEB_OPEN_LINKS: 0 } });
  for (const path of SOCKETS) expect(await socketStatus(plain.url, `/${path}`)).toBe(404);
  expect((await fetch(`${plain.url}download/any`)).status).toBe(404);
  expect(await plain.sh("ps -eo comm; cat /proc/1/environ")).not.toMatch(/pulse|BROWSER|XDG_DATA_DIRS/i);
  expect(await plain.exec("/opt/base/bin/notify-send a b")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/WEB_NOTIFICATION=1/),
  });
  expect(await plain.exec("xdg-open http://example.org/")).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/WEB_OPEN_LINKS/),
  });
  await plain.remove();
});

test.each([
  [{ WEB_NOTIFICATION: 1 }, "ERROR: web notification support requires secure web access to be enabled."],
  [{ WEB_TERMINAL: 1, WEB_TERMINAL_SHELL_PATH: "/bin/fish" }, "ERROR: Web terminal shell path not found: /bin/fish"],
])("%o stops the container", async (env, message) => {
  expect(await runContainer({ env })).toEqual({ code: 1, log: expect.stringContaining(message) });
});
