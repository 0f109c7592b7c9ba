// Firefox and Chromium in the container, with a fixed header and a side bar.
import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { APPLICATIONS, DOCUMENTS, SCROLLING_IMAGE, SCROLLING_PACKAGES } from "../pictures/applications.ts";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages } from "../support/images.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { ROUND_TRIP } from "./film.ts";
import { turnWheel } from "./reactions.ts";
import { compare, interleave } from "./report.ts";
import { VIEWPORT } from "./scrolling.ts";

const [NOTCH_MS, WATCH_MS] = [50, 4000];

/** Runs in the page, and counts the browser's frames in which a tenth of the canvas or more is new. */
function countFrames() {
  const { drawImage } = CanvasRenderingContext2D.prototype;
  let isNew = false;
  window.shown = 0;
  CanvasRenderingContext2D.prototype.drawImage = function (...details) {
    isNew ||= this.canvas.isConnected && details[3] * details[4] > 200_000;
    drawImage.apply(this, details);
  };
  const look = () => {
    window.shown += Number(isNew);
    isNew = false;
    requestAnimationFrame(look);
  };
  look();
}

async function untilQuiet(link) {
  for (let before = -1000; link.bytes - before > 1000; await delay(1200)) before = link.bytes;
}

async function use(browser, container, path) {
  const link = await slowLink(container.port(5800), { rate: 10e6, roundTrip: ROUND_TRIP });
  const page = await browser.open(link.url + path, VIEWPORT, countFrames);
  await vi.waitUntil(() => page.read("window.shown"), { timeout: 60_000, interval: 100 });
  await page.tell("Input.dispatchMouseEvent", { type: "mouseMoved", x: 900, y: 600 });
  await untilQuiet(link);
  const [before, began] = [await page.read("shown"), performance.now()];
  while (performance.now() < began + WATCH_MS) await Promise.all([turnWheel(page), delay(NOTCH_MS)]);
  const frames = (1000 * ((await page.read("shown")) - before)) / (performance.now() - began);
  let bytes;
  for (let tab = 0; tab < 2; tab++) {
    await untilQuiet(link);
    bytes = link.bytes;
    await container.sh("xdotool key ctrl+Tab");
  }
  await untilQuiet(link);
  await page.close();
  return { frames, kilobytes: (link.bytes - bytes) / 1000 };
}

export async function inBrowsers() {
  await buildWithPackages(SCROLLING_PACKAGES, SCROLLING_IMAGE);
  const browser = launchBareChromium();
  for (const name of ["Firefox", "Chromium"]) {
    const { app, title } = APPLICATIONS[name];
    const container = await readyContainer({ image: SCROLLING_IMAGE, app, files: DOCUMENTS });
    await container.until(`xdotool search --onlyvisible --name '${title}'`);
    const { ours, off } = await interleave(3, {
      ours: () => use(browser, container, ""),
      off: () => use(browser, container, "?encoder=0"),
    });
    const row = (figure, key, unit, target) => {
      const [own, other] = [ours, off].map((runs) => runs.map((run) => run[key]));
      compare(`${figure} in ${name}, 10 Mbit/s`, unit, own, ["without the encoder", other], target);
    };
    row("Scrolling", "frames", "frames/s", { least: 4 });
    row("Going back to a tab", "kilobytes", "kB", { most: 0.1 });
    await container.remove();
  }
  await browser.close();
}
