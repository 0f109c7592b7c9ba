import { expect, test } from "vitest";
import { connect, overPlainHttp } from "../page/pages.ts";
import { AT_FILM_SIZE, goesOnWithoutVideo, startCinema } from "./cinema.ts";
import { openPaper, startPaper } from "./paper.ts";
import { ENCODER, painted, played, plays } from "./watching.ts";

/** A page that runs `change` before its own scripts. `page.sockets` counts its connections to the screen. */
function open(url, change = () => {}) {
  async function prepare(page) {
    page.sockets = 0;
    page.on("websocket", (socket) => (page.sockets += Number(socket.url().includes("websockify"))));
    await page.addInitScript(change);
  }
  return connect(url, { ...AT_FILM_SIZE, prepare });
}

test("a browser without the codec gets the film as JPEG", async () => {
  const container = await startCinema();
  const page = await open(container.url, () => {
    window.VideoDecoder = undefined;
    MediaSource.isTypeSupported = () => false;
  });
  for (let round = 0; round < 3; round++) await goesOnWithoutVideo(page);
  expect((await painted(page)).jpegs).toBeGreaterThan(0);
});

test("the page connects though the decoder never answers, and then does without it", async () => {
  const container = await startCinema();
  const page = await open(container.url, () => {
    VideoDecoder.isConfigSupported = VideoDecoder.prototype.flush = () => new Promise(() => {});
    VideoDecoder.prototype.decode = () => {};
  });
  expect((await plays(page)).by).toBe("HTMLVideoElement");
  expect(page.sockets).toBe(1);
});

test("frames that the decoders cannot read end in JPEG, on the same connection", async () => {
  const container = await startCinema();
  const page = await open(container.url);
  await plays(page);
  await page.evaluate(() => {
    const { decode } = VideoDecoder.prototype;
    VideoDecoder.prototype.decode = function ({ type, timestamp }) {
      decode.call(this, new EncodedVideoChunk({ type, timestamp, data: new Uint8Array(40).fill(0xfe) }));
    };
    const { appendBuffer } = SourceBuffer.prototype;
    SourceBuffer.prototype.appendBuffer = function () {
      appendBuffer.call(this, new Uint8Array(40).fill(0xfe));
    };
  });
  await goesOnWithoutVideo(page);
  expect(page.sockets).toBe(1);
});

test.each([String, overPlainHttp])(
  "a hidden tab that no one has used needs no encoder, and plays when it is back (%#)",
  async (address) => {
    const container = await startCinema();
    const page = await open(address(container.url));
    // A browser that is being driven never hides a tab.
    const hide = (value) =>
      page.evaluate((hidden) => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    const { by } = await plays(page);
    await hide(true);
    await container.until(`! ${ENCODER}`);
    await hide(false);
    expect((await plays(page)).by).toBe(by);
    expect(page.sockets).toBe(1);
  },
);

test.each(["KILL", "STOP"])("an encoder that gets SIG%s leaves the film to VNC, and is replaced", async (signal) => {
  const container = await startCinema();
  const page = await open(container.url);
  await plays(page);
  await container.sh(`mv /opt/base/lib/libvpx.so.9 /tmp && kill -${signal} $(${ENCODER})`);
  await container.waitForLog(/The picture encoder failed: 'it (ended with SIGKILL|stopped answering)'/);
  await goesOnWithoutVideo(page);
  await container.sh("mv /tmp/libvpx.so.9 /opt/base/lib");
  await plays(page);
  expect(page.sockets).toBe(1);
});

test.each([
  ["WEB_VIDEO", true],
  ["WEB_ENCODER", false],
])("%s=0 turns video off", async (name, isEncoded) => {
  const container = await startCinema({ env: { [name]: 0 } });
  const page = await open(container.url);
  for (let round = 0; round < 4; round++) await goesOnWithoutVideo(page);
  expect(await played(page)).toEqual({ frames: 0 });
  expect([(await painted(page)).jpegs > 0, (await container.exec(ENCODER)).code === 0]).toEqual([isEncoded, isEncoded]);
});

test("a screen of another depth goes by VNC, and the log says why", async () => {
  const container = await startCinema({ env: { XVNC_SERVER_CUSTOM_PARAMS: "-depth 16" } });
  const page = await open(container.url);
  await container.waitForLog(/The picture encoder failed: .it needs the X server.*usual depth/);
  await goesOnWithoutVideo(page);
  expect((await painted(page)).pictures).toBe(0);
});

test("when memory runs out, the kernel kills the encoder and not the application, and the log says so", async () => {
  const container = await startPaper("text", { host: { Memory: 300e6, MemorySwap: 300e6 } });
  const reader = await openPaper(container);
  await reader.getsCopies();
  const encoder = await container.sh(ENCODER);
  const fill = `
held = []
while open("/proc/${encoder}/cmdline").read(): held.append(b"x" * 500_000)`;
  await container.exec('python3 -c "$FILL"', { env: { FILL: fill } });
  await container.waitForLog("run out of memory, and the kernel has killed the picture encoder");
  await reader.wheel(0, 2);
  await reader.seesScreen();
  expect(reader.sockets()).toBe(1);
});
