// What else must hold while a film plays. These have limits of their own, and no baseline.
import { setTimeout as delay } from "node:timers/promises";
import { vi } from "vitest";
import { overPlainHttp } from "../page/pages.ts";
import { FFPLAY } from "../pictures/film.ts";
import { slowLink } from "../support/slow-link.ts";
import { launchBareChromium } from "./chromium.ts";
import { openFilm, ROUND_TRIP, startFilm } from "./film.ts";
import { startFilmClock } from "./film-clock.ts";
import { timeKeys } from "./reactions.ts";
import { median, percentile, report, show } from "./report.ts";

const linkTo = (container, rate) => slowLink(container.port(5800), { rate, roundTrip: ROUND_TRIP });

async function fallingLink(browser, container) {
  const link = await linkTo(container, 10e6);
  const page = await openFilm(browser, link.url);
  const clock = startFilmClock(container.port(5900));
  const marks = [await delay(1000).then(Date.now)];
  for (const rate of [1e6, 10e6]) {
    link.rate = rate;
    marks.push(await delay(6000).then(Date.now));
  }
  const seen = (await page.read("window.seen")).filter(({ at }) => at > marks[0]);
  clock.stop();
  await page.close();
  // A frame is oldest just before the next replaces it.
  const age = Math.max(...seen.slice(1).map(({ at }, before) => at - clock.drawnAt(seen[before])));
  const [slow, back] = marks.slice(1).map((end) => seen.filter(({ at }) => at > end - 3000 && at <= end).length / 3);
  const figures = `${age} ms; then ${show([slow], "frames/s")}, and ${show([back], "")} again`;
  report("The picture's greatest age, on a link of 10, 1 and 10 Mbit/s", figures, "", "≤ 1000 ms", age <= 1000);
}

const BLINKER = String.raw`while read -rsn1; do printf '\e[4%dm\e[2J' $((++count % 2 + 1)); done`;

async function keys(browser, container) {
  const page = await openFilm(browser, (await linkTo(container, 3e6)).url);
  await container.sh('xterm -T Keys -geometry 50x12 -e bash -c "$BLINKER" >/dev/null 2>&1 &', { env: { BLINKER } });
  await container.until("xdotool getactivewindow getwindowname | grep Keys");
  const place = await container.sh("xwininfo -name Keys | awk '/Absolute/ { print $NF + 50 }'");
  await delay(1000);
  const times = await timeKeys(page, [...place.split("\n"), 1, 1], 30);
  await container.sh("pkill xterm");
  await page.close();
  const figures = `${show(times, "ms")}, at most ${show([percentile(times, 1)], "ms")}`;
  report("Key to pixel in a window over the film, 3 Mbit/s", figures, "", "≤ 250 ms", percentile(times, 1) <= 250);
}

/** Runs in the page, and notes when each beep is to be heard. */
function noteBeeps() {
  const { start } = AudioBufferSourceNode.prototype;
  window.beeps = [];
  AudioBufferSourceNode.prototype.start = function (when) {
    const { buffer, context } = this;
    const sample = buffer.getChannelData(0).findIndex((level) => level > 0.2);
    const at = Date.now() + 1000 * (when + sample / buffer.sampleRate - context.currentTime);
    if (sample >= 0 && !(at < beeps.at(-1) + 500)) beeps.push(at);
    start.call(this, when);
  };
}

async function soundAndPicture(browser) {
  const container = await startFilm("ours", { env: { WEB_AUDIO: 1 }, app: FFPLAY });
  for (const [name, rate, address] of [
    ["3 Mbit/s", 3e6, String],
    ["10 Mbit/s, plain HTTP", 10e6, overPlainHttp],
  ]) {
    const page = await openFilm(browser, address((await linkTo(container, rate)).url), `(${noteBeeps})()`);
    await page.read(`document.querySelector("[aria-label='Open the panel']")?.click()`);
    await vi.waitUntil(() =>
      page.read(`document.querySelector("[aria-label=Unmute]")?.dispatchEvent(new Event("click"))`),
    );
    await vi.waitUntil(() => page.read("beeps.length > 9"), { timeout: 30_000, interval: 500 });
    const [beeps, seen] = await page.read("[beeps.slice(2, -1), seen]");
    await page.close();
    const flashes = seen.filter(({ number }, index) => number % 32 >= 16 && seen[index - 1]?.number % 32 < 16);
    const gaps = beeps.map((beep) => Math.min(...flashes.map(({ at }) => Math.abs(at - beep))));
    report(`Between sound and picture, ${name}`, show(gaps, "ms"), "", "≤ 150 ms", median(gaps) <= 150);
  }
  await container.remove();
}

/** Runs in the page, and notes when the canvas was last drawn on. */
function noteLastPicture() {
  const { drawImage } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.drawImage = function (...details) {
    window.drawnAt = Date.now();
    drawImage.apply(this, details);
  };
}

async function exactAgain(browser, container) {
  for (const megabits of [100, 10]) {
    const page = await openFilm(browser, (await linkTo(container, megabits * 1e6)).url, `(${noteLastPicture})()`);
    await container.sh("pkill -STOP ffplay");
    await vi.waitUntil(() => page.read("Date.now() - drawnAt > 1500"), { timeout: 30_000, interval: 200 });
    const time = await page.read("drawnAt - seen.at(-1).at");
    await container.sh("pkill -CONT ffplay");
    await page.close();
    report(
      `From the film's last frame to its exact picture, ${megabits} Mbit/s`,
      `${time} ms`,
      "",
      "≤ 1000 ms",
      time <= 1000,
    );
  }
}

export async function duringFilm() {
  const browser = launchBareChromium();
  const container = await startFilm("ours");
  for (const measure of [fallingLink, keys, exactAgain]) await measure(browser, container);
  await container.remove();
  await soundAndPicture(browser);
  await browser.close();
}
