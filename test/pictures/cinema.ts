import { expect, onTestFinished } from "vitest";
import { readyContainer } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { FFPLAY, FILM, FILM_IMAGE, filmFile, WATCH_NUMBERS } from "./film.ts";
import { played, SPY } from "./watching.ts";

export const WHOLE = [0, 0, FILM.width, FILM.height];
export const AT_FILM_SIZE = { viewport: { width: FILM.width, height: FILM.height } };

/** A container that plays the film until the test ends. Its `url` leads over a link that is too tight for JPEG. */
export async function startCinema({ app = `${FFPLAY} -an`, env, files, ...more } = {}) {
  const container = await readyContainer({
    image: FILM_IMAGE,
    app,
    env: { DISPLAY_WIDTH: FILM.width, DISPLAY_HEIGHT: FILM.height, ...env },
    files: { ...(await filmFile()), ...SPY, ...files },
    ...more,
  });
  onTestFinished(() => container.remove());
  const { url } = await slowLink(container.port(5800), { rate: 8e6 });
  return Object.defineProperty(container, "url", { value: url });
}

/** Waits for ten of the film's frames in a row that do not come as video. */
export async function goesOnWithoutVideo(page) {
  await page.evaluate(`window.seen ?? ${WATCH_NUMBERS}`);
  const seen = () => page.evaluate("window.seen.length");
  await expect
    .poll(async () => {
      const [{ frames }, before] = [await played(page), await seen()];
      await expect.poll(seen).toBeGreaterThan(before + 10);
      return (await played(page)).frames - frames;
    })
    .toBe(0);
}
