// In a container of 400 MB, what is within a limit works, what is past it is refused, and nothing dies.
import { createHash } from "node:crypto";
import { packMessage } from "@baseimage-gui/protocol";
import { requestUpdate, setDesktopSize, setEncodings } from "@baseimage-gui/rfb/client-messages";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { ask, dial, enter, LOGIN, logIn, openSocket } from "../access/clients.ts";
import { connect, screenSize } from "../page/pages.ts";
import { readyContainer, startContainer } from "../support/container.ts";
import { joinAsPage } from "./page-client.ts";
import { API, API_HEADERS, callApi, callMcp, toolCall, watchProcesses, XLIB } from "./support.ts";

const MIB = 1024 * 1024;
const SMALL = { Memory: 400 * MIB, MemorySwap: 400 * MIB };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** An A4 page at 600 dpi, with noise in some rows. */
const MAKE_SCAN = `import os, struct, sys, zlib
kind, samples = (6, 4) if sys.argv[1] == "alpha" else (2, 3)
z = zlib.compressobj(1); white = b"\\0" + b"\\xff" * 4960 * samples
data = b"".join(z.compress(b"\\0" + os.urandom(len(white) - 1) if y % 32 == 0 else white) for y in range(7016)) + z.flush()
chunk = lambda name, body: struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
sys.stdout.buffer.write(b"\\x89PNG\\r\\n\\x1a\\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", 4960, 7016, 8, kind, 0, 0, int(sys.argv[1] == "interlaced"))) + chunk(b"IDAT", data) + chunk(b"IEND", b""))`;

/** Fills a window of 2000×1500. */
const SHOW_NOISE = `${XLIB}import os
w = x.XCreateSimpleWindow(d, root, 0, 0, 2000, 1500, 0, 0, 0); x.XSetTransientForHint(d, w, root); x.XMapWindow(d, w)
x.XCreateImage.restype = x.XDefaultGC.restype = x.XDefaultVisual.restype = c.c_void_p; noise = os.urandom(12_000_000)
image = c.c_void_p(x.XCreateImage(d, c.c_void_p(x.XDefaultVisual(d, 0)), 24, 2, 0, noise, 2000, 1500, 32, 0))
x.XSelectInput(d, w, 1 << 15); event = c.create_string_buffer(192)
while x.XNextEvent(d, event) == 0:
  x.XPutImage(d, w, c.c_void_p(x.XDefaultGC(d, 0)), image, 0, 0, 0, 0, 2000, 1500); x.XSync(d, 1); open("/tmp/noisy", "w")`;

describe("with the API, files and printing", () => {
  let [container, expectSurvivors] = [];
  beforeAll(async () => {
    const env = { ...API, WEB_FILE_MANAGER: 1, WEB_PRINT: 1 };
    container = await readyContainer({ app: "exec xterm", env, host: SMALL, files: { "/scan.py": MAKE_SCAN } });
    await container.until("xdotool getactivewindow");
    expectSurvivors = await watchProcesses(container);
  });
  afterEach(() => expectSurvivors());

  test("a page that stops reading in mid-picture is dropped once its answers pile up", async () => {
    const page = await joinAsPage(container.url);
    page.answersFences = false;
    page.socket.send(
      Buffer.concat([setEncodings([0]), requestUpdate({ x: 0, y: 0, width: 1920, height: 1080 }, false)]),
    );
    page.socket.pause();
    const questions = Buffer.concat(times(1000, (requestId) => packMessage({ type: "dropAim", requestId })));
    for (let round = 0; round < 100; round++) page.socket.send(questions);
    await container.waitForLog("was disconnected, because it does not read what it is sent");
  });

  test("pings whose answers are not read take no memory", async () => {
    const { socket } = await openSocket(container.url, "/ws-links");
    socket.pause();
    const pings = Buffer.concat(times(10_000, () => Buffer.concat([Buffer.of(0x89, 0x80 + 125), Buffer.alloc(129)])));
    for (let round = 0; round < 150; round++) await new Promise((resolve) => socket._socket.write(pings, resolve));
    const last = new Promise((resolve) => socket.on("pong", (data) => String(data) === "last" && resolve()));
    socket.resume();
    socket.ping("last");
    await last;
    socket.terminate();
  });

  test("a clipboard of 15 MB of zero bytes comes whole by the route, and is too long for a tool", async () => {
    const text = "\0".repeat(15e6);
    const put = { method: "PUT", headers: { ...API_HEADERS, "content-type": "text/plain" }, body: text };
    expect((await ask(container.url, "/api/clipboard", put)).status).toBe(204);
    expect(JSON.parse((await callApi(container, "clipboard")).text).text === text).toBe(true);
    expect((await callMcp(container, toolCall("read_clipboard"))).text).toContain("The text has 15000000 bytes");

    await callApi(container, "clipboard", { text: text.slice(0, MIB) }, "PUT");
    const batch = await callMcp(
      container,
      times(30, (id) => toolCall("read_clipboard", {}, id)),
    );
    expect(batch.text.match(/would be over 12 MiB/g)).toHaveLength(29);
  });

  test("a request of millions of values is refused, and the longest of text are taken", async () => {
    const body = `[${"{},".repeat(5e6)}{}]`;
    expect((await callMcp(container, body)).status).toBe(413);
    expect((await ask(container.url, "/api/clipboard", { method: "PUT", headers: API_HEADERS, body })).status).toBe(
      413,
    );
    const head = Object.entries({ ...API_HEADERS, host: "localhost", "content-length": 8 * MIB });
    const { socket } = dial(container.port(5800));
    socket.write(`PUT /api/clipboard HTTP/1.1\r\n${head.map((pair) => `${pair.join(": ")}\r\n`).join("")}\r\n`);
    // Its turn ends with its connection.
    await new Promise((resolve) => socket.end(" ".repeat(2 * MIB)).once("close", resolve));
    const text = "世".padEnd(16e6, "x");
    const answers = await Promise.all(times(3, () => callMcp(container, toolCall("write_clipboard", { text }))));
    expect(answers.map((answer) => answer.text)).toEqual(times(3, () => expect.stringContaining("Done.")));
  });

  test("two print jobs of 60 MB wait, and scans at 600 dpi are printed beside them", async () => {
    const lp = (source) => container.exec(`${source} | lp -h /tmp/.print.sock`);
    const large = "{ echo %PDF-1.7; head -c 60000000 /dev/zero; }";
    for (const source of [large, large, "python3 /scan.py plain", "python3 /scan.py alpha"])
      expect(await lp(source)).toMatchObject({ code: 0 });
    expect(await lp("python3 /scan.py interlaced")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("all the memory that the container can spare"),
    });
    expect(await container.sh("lpstat -h /tmp/.print.sock -o | wc -l; cancel -a -h /tmp/.print.sock")).toBe("4");
  });

  test("a screen of 4K is granted, a larger one on neither port, and the page asks for no more", async () => {
    const [atPort, { wire: bySocket }] = [dial(container.port(5900)), await openSocket(container.url)];
    for (const [wire, width] of [
      [atPort, 3840],
      [bySocket, 3838],
    ]) {
      expect(await enter(wire)).toBe("in");
      wire.write(Buffer.concat([setEncodings([-308]), setDesktopSize(16384, 16384), setDesktopSize(width, 2160)]));
      await expect.poll(() => screenSize(container)).toBe(`${width} 2160`);
    }
    await container.waitForLog("asked for a screen of 16384x16384, which is over 8738133 pixels");
    await connect(container.url, { viewport: { width: 5000, height: 2500 } });
    await expect.poll(() => screenSize(container)).toBe("4179 2089");
  });
});

test("among 440,000 accounts, users are added, and a file past the limit is named as such", async () => {
  const [file, hash] = ["/config/webauth-htpasswd", `$2y$10$${"a".repeat(53)}`];
  const sha = `{SHA}${createHash("sha1").update("word").digest("base64")}`;
  const container = await readyContainer({
    app: "exec xterm",
    env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
    files: { [file]: `${times(440_000, (index) => `user${index}:${hash}\n`).join("")}last:${sha}\n` },
    host: SMALL,
  });
  const expectSurvivors = await watchProcesses(container);
  const add = (name) => container.exec(`webauth-user add ${name} --password-stdin`, { input: "word" });
  for (const name of ["first", "second", "third"]) {
    expect(await add(name)).toMatchObject({ code: 0 });
    for (const each of [name, "last"]) expect((await logIn(container.url, each, "word")).cookie).not.toBe("");
  }
  await expectSurvivors();
  await container.sh(`head -c 2000000 ${file} >/tmp/more; cat /tmp/more >>${file}`);
  expect((await add("fourth")).stdout).toMatch(/is over the limit of 33554432 bytes.*Remove some users' lines/);
  await container.stop();
  await (await container.start()).exited();
  expect(container.log).toMatch(/is over the limit of 33554432 bytes.*remove some of its lines/s);
});

describe("with windows that the compositor has no memory for", () => {
  let [container, expectSurvivors] = [];
  beforeAll(async () => {
    const env = { ...API, WEB_PRINT: 1 };
    container = await readyContainer({ app: "exec xterm", env, host: SMALL, files: { "/noise.py": SHOW_NOISE } });
    await container.until("xdotool getactivewindow && pidof picom");
    expectSurvivors = await watchProcesses(container);
  });
  afterEach(async () => {
    await expectSurvivors();
    expect(container.log).not.toContain("SIGKILL");
  });
  /** Compositing fills the byte that pads each pixel. */
  const isComposited = async () => (await container.exec("xwd -root | tail -c 1")).bytes[0] === 255;
  const countWindows = async () => JSON.parse((await callApi(container, "windows")).text).length;

  test("80 windows open at once, and shadows return once they have closed", async () => {
    const page = await connect(container.url, { viewport: { width: 1920, height: 1080 } });
    await container.sh("xclock >/dev/null 2>&1 &");
    await expect.poll(isComposited).toBe(true);
    await container.sh("for each in $(seq 80); do xlogo -geometry 1200x800 & done >/dev/null 2>&1");
    await expect.poll(countWindows).toBe(82);
    await container.waitForLog("'fastcompmgr' would take over a third of the container's memory, and goes to sleep");
    await container.until("! pidof picom");
    await container.sh("pkill -x xlogo");
    await expect.poll(countWindows).toBe(2);
    await container.until("pidof picom");
    await expect.poll(isComposited).toBe(true);
    await page.close();
  });

  test("a screen of 4K is resized again and again, gets no encoder, is photographed and printed beside", async () => {
    const page = await connect(container.url, { viewport: { width: 1920, height: 1080 } });
    for (const width of [3840, 3700, 3840, 3700, 3840]) {
      await page.setViewportSize({ width, height: 2160 });
      await expect.poll(() => screenSize(container)).toBe(`${width} 2160`);
    }
    await container.sh("xterm -geometry 200x60 -e base64 -w 200 /dev/urandom >/dev/null 2>&1 &");
    await container.until("pidof base64");
    await container.waitForLog(/On a screen of \d+x2160, the picture encoder needs a container of \d+ MiB/);
    expect((await container.exec("pgrep -f '[p]icture-encoder'; pkill -x base64")).stdout).toBe("");
    await container.sh("python3 /noise.py >/dev/null 2>&1 &");
    await container.until("test -e /tmp/noisy");
    const sizes = await Promise.all(times(4, async () => (await callApi(container, "screenshot")).text.length));
    expect(Math.min(...sizes)).toBeGreaterThan(5e6);
    for (const maxSize of [3840, 3600, 3600, 2400]) {
      const { text } = await callMcp(container, toolCall("screenshot", { maxSize }));
      expect(text.slice(0, 500)).toMatch(/"type":"image"|would be over 12 MiB/);
    }
    const { stderr } = await container.exec("seq -f '%070.0f' 280000 | lp -h /tmp/.print.sock");
    expect(stderr).toContain("all the memory that the container can spare");
  });
});

test("the log says so when the kernel kills a service for want of memory", async () => {
  const container = await startContainer({ app: `exec python3 -c 'b"x" * 600_000_000'`, host: SMALL });
  await container.waitForLog(/The container has run out of memory.*why the service 'app' has ended/);
});
