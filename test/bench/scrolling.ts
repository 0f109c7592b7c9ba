import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { overPlainHttp } from "../page/pages.ts";
import { WATCH_NUMBERS } from "../pictures/film.ts";
import { PAPER } from "../pictures/paper.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { ROUND_TRIP } from "./film.ts";
import { interleave, median, report, show } from "./report.ts";
import { load, startOnLoopback, usage } from "./stacks.ts";

export const VIEWPORT = { width: 1920, height: 1080 };
const [SETTLE_MS, WATCH_MS, ROUNDS] = [4000, 4000, 3];
const LINKS = [
  { name: "1,000 Mbit/s", rate: 1000e6, least: 45 },
  { name: "10 Mbit/s", rate: 10e6, least: 45 },
  { name: "3 Mbit/s, plain HTTP", rate: 3e6, least: 36, isPlain: true },
];
const SUBJECTS = {
  ours: { stack: "ours", path: "" },
  off: { stack: "ours", path: "?encoder=0" },
  usual: { stack: "usual", path: "vnc.html?autoconnect=true&resize=remote" },
};

async function watch(browser, container, path, { rate, isPlain }) {
  await container.handle.unpause();
  const link = await slowLink(container.port(5800), { rate, roundTrip: ROUND_TRIP });
  const page = await browser.open((isPlain ? overPlainHttp(link.url) : link.url) + path, VIEWPORT, WATCH_NUMBERS);
  await vi.waitUntil(async () => (await page.read("window.seen?.length")) > 2, { timeout: 60_000, interval: 200 });
  const sample = async () => ({ ...(await usage(container)), bytes: link.bytes, time: Date.now() });
  const before = await delay(SETTLE_MS).then(sample);
  const after = await delay(WATCH_MS).then(sample);
  const seen = (await page.read("window.seen")).filter(({ at }) => at >= before.time && at < after.time);
  await page.close();
  await container.handle.pause();
  const seconds = (after.time - before.time) / 1000;
  const frames = seen.length / seconds;
  // Percent of a core, for each frame a second, is ten milliseconds a frame.
  const frameMs = (10 * load(before, after)) / frames;
  return { frames, megabits: (8e-6 * (after.bytes - before.bytes)) / seconds, frameMs };
}

const UNITS = { frames: "frames/s", megabits: "Mbit/s", frameMs: "ms" };
export const middle = (runs, key) => median(runs.map((run) => run[key]));
const figures = (runs) =>
  Object.entries(UNITS)
    .map(([key, unit]) => show([middle(runs, key)], unit))
    .join(", ");

export async function scrolling() {
  const browser = launchBareChromium();
  const containers = {};
  for (const stack of ["ours", "usual"]) {
    containers[stack] = await startOnLoopback(stack, {
      app: "echo window shown; exec python3 /paper.py roll",
      files: PAPER,
    });
    await containers[stack].handle.pause();
  }
  for (const link of LINKS) {
    const subjects = Object.entries(SUBJECTS).map(([name, { stack, path }]) => [
      name,
      () => watch(browser, containers[stack], path, link),
    ]);
    const { ours, off, usual } = await interleave(ROUNDS, Object.fromEntries(subjects));
    report(
      `Scrolling a page of text, ${link.name}`,
      figures(ours),
      `without the encoder: ${figures(off)}; usual stack: ${figures(usual)}`,
      `≥ ${link.least} frames/s, no more time a frame`,
      middle(ours, "frames") >= link.least && middle(ours, "frameMs") <= middle(off, "frameMs"),
    );
  }
  await Promise.all([browser.close(), ...Object.values(containers).map((container) => container.remove())]);
}
