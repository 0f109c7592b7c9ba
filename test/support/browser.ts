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

/** The machine's Chromium. It is closed when the test file ends. */
export async function launchChromium({ args = [], ...options } = {}) {
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: [...QUIET, ...args],
    ...options,
  });
  atEnd(() => browser.close());
  return browser;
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
