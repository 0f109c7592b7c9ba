import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { CLOSED } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { compare, interleave, median, report, show } from "./report.ts";
import { checkWindow, load, startOnLoopback, usage, XTERM } from "./stacks.ts";

const PAGES = { ours: "", usual: "vnc.html?autoconnect=true&resize=remote" };
const viewport = { width: 1920, height: 1080 };
const WATCH_MS = 3000;

/** Runs in the page. noVNC draws each finished picture from its back buffer onto the canvas that is shown. */
export function countPictures() {
  const { drawImage } = CanvasRenderingContext2D.prototype;
  window.pictures = 0;
  CanvasRenderingContext2D.prototype.drawImage = function (...args) {
    if (this.canvas.isConnected && this.canvas.width > 1000 && args.length === 9) {
      window.pictures++;
      window.firstPicture ??= performance.now();
    }
    drawImage.apply(this, args);
  };
}

async function open(browser, url) {
  const page = await browser.open(url, viewport, countPictures);
  await vi.waitUntil(() => page.read("window.firstPicture"), { timeout: 60_000, interval: 100 });
  return page;
}

export async function firstPicture() {
  const browser = launchBareChromium();
  const containers = [];
  const subjects = {};
  for (const [name, path] of Object.entries(PAGES)) {
    const container = await startOnLoopback(name, { env: CLOSED });
    containers.push(container);
    const { url } = await slowLink(container.port(5800), { roundTrip: 50 });
    const password = container.password ? `#password=${container.password}` : "";
    subjects[name] = async () => {
      const page = await open(browser, url + path + password);
      return page.read("window.firstPicture").finally(() => page.close());
    };
  }
  const { ours, usual } = await interleave(5, subjects);
  compare(
    "Opening the page to the first picture, cold, with 50 ms of round trip",
    "ms",
    ours,
    ["usual stack", usual],
    { most: 0.5 },
    "First picture",
  );
  await Promise.all([browser.close(), ...containers.map((container) => container.remove())]);
}

/** Ours gives xterm smooth letters by default, which take more bytes. */
const SAME_FONT = "-wf -fa 'DejaVu Sans Mono:pixelsize=13'";
const SOURCE_RATES = { "Scrolling text": 100, "720p video": 30 };
const SCENES = {
  "Scrolling text": `cat >/tmp/scroll.py <<'END'
import itertools, os, time
for name in itertools.cycle(sorted(os.listdir("/usr/bin"))):
    print(f"{name} {os.lstat('/usr/bin/' + name)}"[:200], flush=True)
    time.sleep(0.01)
END
${XTERM.replace("exec cat", "exec python3 /tmp/scroll.py").replace("-wf", SAME_FONT)}`,
  "720p video": `ffmpeg -v error -f lavfi -i testsrc2=size=1280x720:rate=30:duration=1 -c:v mpeg2video -q:v 4 -y /tmp/clip.mpg
    echo window shown; SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0 exec ffplay -v error -an -loop 0 -left 0 -top 0 /tmp/clip.mpg`,
};

/** A stack that shows more frames may spend more on them, so bandwidth and processor are judged by the frame. */
function reportMoving(figure, { ours, usual }) {
  const figures = (runs) =>
    Object.entries({ frames: "frames/s", megabits: "Mbit/s", cpu: "% CPU" })
      .map(([key, unit]) =>
        show(
          runs.map((run) => run[key]),
          unit,
        ),
      )
      .join(", ");
  const ratio = (of) => median(ours.map(of)) / median(usual.map(of));
  const costs = ["megabits", "cpu"].map((key) => ratio((run) => run[key] / run.frames));
  const holds = ratio((run) => run.frames) >= 0.9 && costs.every((cost) => cost <= 1.1);
  report(figure, figures(ours), `usual stack: ${figures(usual)}`, "no worse, within 10 %", holds);
}

export async function moving() {
  const browser = launchBareChromium();
  for (const [scene, app] of Object.entries(SCENES)) {
    const containers = {};
    for (const name of Object.keys(PAGES)) {
      containers[name] = await startOnLoopback(name, { app });
      await containers[name].handle.pause();
    }
    for (const [network, rate] of [
      ["loopback", undefined],
      ["10 Mbit/s", 10e6],
    ]) {
      const watch = (name) => async () => {
        const container = containers[name];
        await container.handle.unpause();
        const link = await slowLink(container.port(5800), { rate });
        const page = await open(browser, link.url + PAGES[name]);
        const sample = async () => ({
          pictures: await page.read("window.pictures"),
          bytes: link.bytes,
          ...(await usage(container)),
        });
        const before = await delay(4000).then(sample);
        const after = await delay(WATCH_MS).then(sample);
        await checkWindow(container);
        await page.close();
        await container.handle.pause();
        const seconds = (after.at - before.at) / 1000;
        return {
          // More pictures than the source has are parts of one.
          frames: Math.min((after.pictures - before.pictures) / seconds, SOURCE_RATES[scene]),
          megabits: (8e-6 * (after.bytes - before.bytes)) / seconds,
          cpu: load(before, after),
        };
      };
      reportMoving(`${scene}, ${network}`, await interleave(3, { ours: watch("ours"), usual: watch("usual") }));
    }
    await Promise.all(Object.values(containers).map((container) => container.remove()));
  }
  await browser.close();
}
