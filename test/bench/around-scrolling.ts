// What else must hold for the encoder: its first turn of the wheel, keys, and what it leaves behind.
import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { PAPER } from "../pictures/paper.ts";
import { ENCODER } from "../pictures/watching.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { ROUND_TRIP } from "./film.ts";
import { countPictures } from "./page.ts";
import { timeKeys, turnWheel, watchReactions } from "./reactions.ts";
import { compare, interleave, report, show } from "./report.ts";
import { VIEWPORT } from "./scrolling.ts";
import { load, startOnLoopback, usage } from "./stacks.ts";

const [TURNS, PAUSE_MS, IDLE_MS] = [9, 10_000, 15_000];

async function open(browser, url) {
  const page = await browser.open(url, VIEWPORT, countPictures);
  await vi.waitUntil(() => page.read("window.firstPicture"), { timeout: 60_000, interval: 100 });
  return page;
}

const isAtRest = (container) =>
  vi.waitUntil(async () => (await container.exec(ENCODER)).code !== 0, { timeout: 120_000, interval: 2000 });

async function firstTurn(browser) {
  const container = await startOnLoopback("ours", {
    app: "echo window shown; exec python3 /paper.py text",
    files: PAPER,
  });
  const { url } = await slowLink(container.port(5800), { rate: 10e6, roundTrip: ROUND_TRIP });
  let notches = -1;
  const use = (path) => async () => {
    const page = await open(browser, url + path);
    notches = -notches;
    const turn = await watchReactions(page, "wheel", [400, 500, 60, 20], () => turnWheel(page, notches));
    await delay(PAUSE_MS).then(() => isAtRest(container));
    const times = { cold: await turn(), warm: [] };
    while (times.warm.length < TURNS) times.warm.push(await turn());
    times.paused = await delay(PAUSE_MS).then(turn);
    await page.close();
    return times;
  };
  const { ours, off } = await interleave(3, { ours: use(""), off: use("?encoder=0") });
  const all = (runs, key) => runs.flatMap((run) => run[key]);
  const later = ["the turns that follow", all(ours, "warm")];
  compare("A turn of the wheel to its picture, 10 Mbit/s", "ms", later[1], ["without the encoder", all(off, "warm")], {
    most: 1,
  });
  compare("The first turn after a pause of 10 s", "ms", all(ours, "paused"), later, { most: 1.25 });
  compare("The first turn once the encoder has ended", "ms", all(ours, "cold"), later, { most: 1.25 });
  await container.remove();
}

async function keysAndRest(browser) {
  const [ours, off] = await Promise.all([1, 0].map((WEB_ENCODER) => startOnLoopback("ours", { env: { WEB_ENCODER } })));
  const pages = [];
  const type = (container) => async () => {
    await Promise.all(pages.splice(0, pages.length - 1).map((page) => page.close()));
    pages.push(await open(browser, container.url));
    return timeKeys(pages.at(-1), [0, 0, 1200, 16], 25);
  };
  const keys = await interleave(3, { ours: type(ours), off: type(off) });
  compare("Key to pixel in the page", "ms", keys.ours.flat(), ["without the encoder", keys.off.flat()], { most: 1.05 });

  const watch = async () => {
    const before = await Promise.all([ours, off].map(usage));
    const after = await delay(IDLE_MS).then(() => Promise.all([ours, off].map(usage)));
    return after.map(({ memory }, index) => ({ memory, cpu: load(before[index], after[index]) }));
  };
  const figures = ({ memory, cpu }) => `${show([memory], "MB")}, ${show([cpu], "% CPU")}`;
  const [waiting, waitingOff] = await delay(PAUSE_MS).then(watch);
  report(
    "In the minute after the last key",
    figures(waiting),
    `without the encoder: ${figures(waitingOff)}`,
    "≤ 0.5 % CPU",
    waiting.cpu <= 0.5,
  );
  await isAtRest(ours);
  const [rest, restOff] = await delay(2 * IDLE_MS).then(watch);
  const holds = rest.memory <= 1.05 * restOff.memory && rest.cpu <= restOff.cpu + 0.05;
  report("At rest after that", figures(rest), `without the encoder: ${figures(restOff)}`, "no more, within 5 %", holds);
  await Promise.all([ours.remove(), off.remove()]);
}

export async function aroundScrolling() {
  const browser = launchBareChromium();
  for (const measure of [firstTurn, keysAndRest]) await measure(browser);
  await browser.close();
}
