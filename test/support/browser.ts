import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { atEnd } from "./leftovers.ts";

export const CHROMIUM = fileURLToPath(new URL("steady-chromium", import.meta.url));

export const QUIET = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/**
 * The machine's Chromium, which is closed when the test file ends. Its headless shell draws pages in the same way at
 * half the cost. `isWhole` is for what the browser does around a page, such as notifications.
 */
export async function launchChromium({ args = [], isWhole = false, ...options } = {}) {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    env: { ...process.env, TEST_CHROMIUM: isWhole ? "chromium" : "chromium-headless-shell" },
    args: [...QUIET, ...args],
    ...options,
  });
  atEnd(() => browser.close());
  return browser;
}

/** The shares of the remote screen that are pure black, and that are dark. */
export function screenShares(page) {
  return page
    .locator("canvas")
    .first()
    .evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let [black, dark] = [0, 0];
      for (let at = 0; at < data.length; at += 4) {
        const brightest = Math.max(data[at], data[at + 1], data[at + 2]);
        if (brightest < 4) black++;
        if (brightest < 100) dark++;
      }
      return { black: black / (data.length / 4), dark: dark / (data.length / 4) };
    });
}

/** The colour at a point of the remote screen, in fractions of its size, as "r,g,b". The pointer starts in the middle. */
export function screenColour(page, x = 0.45, y = 0.55) {
  return page
    .locator("canvas")
    .first()
    .evaluate(
      (canvas, [across, down]) => {
        const pixel = canvas.getContext("2d").getImageData(canvas.width * across, canvas.height * down, 1, 1);
        return pixel.data.slice(0, 3).join();
      },
      [x, y],
    );
}
