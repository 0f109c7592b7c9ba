import { expect, onTestFinished, test } from "vitest";
import { connect } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { APPLICATIONS, DOCUMENTS, SCROLLING_IMAGE } from "./applications.ts";
import { scrollAtRandom } from "./random-scrolling.ts";
import { differences, painted, SPY } from "./watching.ts";

async function open(name, { env, ...options } = {}) {
  const { app, title, isAtEnd } = APPLICATIONS[name];
  const container = await readyContainer({ image: SCROLLING_IMAGE, app, env, files: { ...DOCUMENTS, ...SPY } });
  onTestFinished(() => container.remove());
  await container.until(`xdotool search --onlyvisible --name '${title}'`);
  const link = await slowLink(container.port(5800), { rate: 10e6, roundTrip: 20 });
  const page = await connect(link.url, { viewport: { width: 1280, height: 800 }, ...options });
  await page.mouse.move(700, 450);
  // A caret blinks, so it may take a few looks.
  const seesScreen = () => expect.poll(() => differences(page, container)).toBe(0);
  /** Turns the wheel until so many pictures have had a copy. Resolves with the bytes for each of those. */
  async function scroll(across, down, count) {
    const [{ copies }, { bytes }] = [await painted(page), link];
    const turn = () => page.mouse.wheel(120 * across, 120 * down * (isAtEnd ? -1 : 1)).then(() => painted(page));
    await expect.poll(async () => (await turn()).copies, { interval: 150 }).toBeGreaterThanOrEqual(copies + count);
    return (link.bytes - bytes) / ((await painted(page)).copies - copies);
  }
  await scroll(0, 1, 25);
  await seesScreen();
  return { container, page, link, scroll, seesScreen };
}

const keep = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

/** VNC takes 300 to 900 kB for one picture of these windows. */
const MOST_BYTES = 40_000;

test.each(Object.keys(APPLICATIONS))("%s is scrolled by copying, either way, and stays exact", async (name) => {
  const { container, page, scroll, seesScreen } = await open(name);
  const across = ["Firefox", "Chromium", "Calc"].includes(name)
    ? [
        [1, 0],
        [-1, 0],
      ]
    : [];
  for (const direction of [[0, 1], [0, -1], ...across]) {
    expect(await scroll(...direction, direction[0] ? 2 : 6), String(direction)).toBeLessThan(
      MOST_BYTES * (direction[0] ? 2 : 1),
    );
    await seesScreen();
  }
  await keep(page, name);
  expect(container.log).not.toMatch(/WARNING.*encoder/);
});

test.each(["Firefox", "Chromium"])("in %s, the tab before costs next to nothing", async (name) => {
  const { container, page, link, seesScreen } = await open(name);
  const costs = [];
  for (const title of ["Second", "First"]) {
    const { bytes } = link;
    await container.sh("xdotool key ctrl+Tab");
    await container.until(`xdotool getactivewindow getwindowname | grep ${title}`);
    await expect.poll(() => link.bytes).toBeGreaterThan(bytes + 500);
    await seesScreen();
    costs.push(link.bytes - bytes);
  }
  await keep(page, `${name}-tab`);
  expect(costs[1]).toBeLessThan(15_000);
});

test("it works at a scale of 2, and under a window that needs the compositor", async () => {
  const { container, page, scroll, seesScreen } = await open("GTK 3", {
    env: { DISPLAY_SCALE: 2 },
    deviceScaleFactor: 2,
  });
  expect(await container.sh("xdotool getdisplaygeometry")).toBe("2560 1600");
  await container.sh("xmessage -geometry 300x200 Over >/dev/null 2>&1 </dev/null &", { user: "app" });
  await container.until("pidof picom && xdotool search --onlyvisible --name xmessage windowmove 200 300");
  await seesScreen();
  expect(await scroll(0, 1, 6)).toBeLessThan(3 * MOST_BYTES);
  await seesScreen();
  await keep(page, "scaled-and-composited");
});

test.each([1, 2, 3])("random scrolling with the seed %s", (seed) => scrollAtRandom(seed, 12));
