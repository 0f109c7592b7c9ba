import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { overPlainHttp } from "../page/pages.ts";
import { FFPLAY, FILM, filmFile, psnr, sourceFrame, WATCH_NUMBERS } from "../pictures/film.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { startFilmClock } from "./film-clock.ts";
import { interleave, median, report, show } from "./report.ts";
import { load, startOnLoopback, usage } from "./stacks.ts";

export const ROUND_TRIP = 20;
const [SETTLE_MS, WATCH_MS, CLOCK_MS] = [4000, 5000, 2000];
const ROUNDS = 3;
const LINKS = [
  { name: "1,000 Mbit/s", rate: 1000e6, least: 28 },
  { name: "10 Mbit/s", rate: 10e6, least: 28 },
  { name: "3 Mbit/s", rate: 3e6, least: 24, leastPsnr: 36 },
  { name: "10 Mbit/s, plain HTTP", rate: 10e6, least: 24, isPlain: true },
];
const SUBJECTS = {
  ours: { stack: "ours", path: "" },
  off: { stack: "ours", path: "?encoder=0" },
  usual: { stack: "usual", path: "vnc.html?autoconnect=true&resize=remote" },
};

/** Runs in the page: the number of the frame that shows, and its pixels in base64. */
function takePicture() {
  const canvas = [...document.querySelectorAll("canvas")].find(({ width }) => width > 600);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return [window.numberShown(), new Uint8Array(data.buffer).toBase64()];
}

export async function startFilm(stack, { env, app = `${FFPLAY} -an` } = {}) {
  const size = { DISPLAY_WIDTH: FILM.width, DISPLAY_HEIGHT: FILM.height };
  return startOnLoopback(stack, {
    app: `echo window shown; ${app}`,
    files: await filmFile(),
    env: { ...size, ...env },
  });
}

export async function openFilm(browser, url, prepare = "") {
  const page = await browser.open(url, FILM, `${WATCH_NUMBERS}; ${prepare}`);
  await vi.waitUntil(async () => (await page.read("window.seen?.length")) > 3, { timeout: 60_000, interval: 200 });
  await delay(SETTLE_MS);
  return page;
}

async function watch(browser, container, path, { rate, isPlain }) {
  await container.handle.unpause();
  const link = await slowLink(container.port(5800), { rate, roundTrip: ROUND_TRIP });
  const page = await openFilm(browser, (isPlain ? overPlainHttp(link.url) : link.url) + path);
  const sample = async () => ({ ...(await usage(container)), bytes: link.bytes, time: Date.now() });
  const before = await sample();
  const after = await delay(WATCH_MS).then(sample);
  // The clock is one more viewer, so it comes after the processor's time has been taken.
  const clock = startFilmClock(container.port(5900));
  const seen = await delay(CLOCK_MS).then(() => page.read("window.seen"));
  clock.stop();
  const [number, pixels] = await page.read(`(${takePicture})()`);
  await page.close();
  const source = await sourceFrame(container, number);
  await container.handle.pause();

  const seconds = (after.time - before.time) / 1000;
  const counted = seen.filter(({ at }) => at >= before.time && at < after.time);
  return {
    frames: new Set(counted.map((frame) => frame.number)).size / seconds,
    megabits: (8e-6 * (after.bytes - before.bytes)) / seconds,
    psnr: psnr(source, Buffer.from(pixels, "base64")),
    delay: median(seen.map((frame) => frame.at - clock.drawnAt(frame)).filter((ms) => ms < CLOCK_MS)),
    cpu: load(before, after),
  };
}

const UNITS = { frames: "frames/s", megabits: "Mbit/s", psnr: "dB", delay: "ms", cpu: "% CPU" };
const middle = (runs, key) => median(runs.map((run) => run[key]));
const figures = (runs) =>
  Object.entries(UNITS)
    .map(([key, unit]) => show([middle(runs, key)], unit))
    .join(", ");
/** Percent of a core, for each frame a second, is ten milliseconds a frame. */
const frameCost = (runs) => median(runs.map(({ cpu, frames }) => (10 * cpu) / frames));

export async function film() {
  const browser = launchBareChromium();
  const containers = {};
  for (const stack of ["ours", "usual"]) {
    containers[stack] = await startFilm(stack);
    await containers[stack].handle.pause();
  }
  for (const link of LINKS) {
    const subjects = Object.entries(SUBJECTS).map(([name, { stack, path }]) => [
      name,
      () => watch(browser, containers[stack], path, link),
    ]);
    const { ours, off, usual } = await interleave(ROUNDS, Object.fromEntries(subjects));
    const { name, least, leastPsnr = 0 } = link;
    const target = `≥ ${least} frames/s${leastPsnr ? `, ≥ ${leastPsnr} dB` : ""}`;
    const holds = middle(ours, "frames") >= least && middle(ours, "psnr") >= leastPsnr;
    report(`A film, ${name}`, figures(ours), `usual stack: ${figures(usual)}`, target, holds);
    const costs = [ours, off, usual].map(frameCost);
    report(
      `Processor time for a frame, ${name}`,
      `${show([costs[0]], "ms")}; without the encoder ${show([costs[1]], "ms")} (${figures(off)})`,
      `usual stack: ${show([costs[2]], "ms")}`,
      "≤ 1 ×",
      costs[0] <= Math.min(costs[1], costs[2]),
    );
  }
  await Promise.all([browser.close(), ...Object.values(containers).map((container) => container.remove())]);
}
