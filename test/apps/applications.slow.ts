import { beforeAll, describe, expect, test } from "vitest";
import { debian13 } from "../builder/command.ts";
import { screenColour } from "../support/browser.ts";
import { APPLICATIONS } from "./applications.ts";
import { Desk } from "./desk.ts";
import { packaged } from "./package.ts";

const SIZES = [
  { width: 1500, height: 900 },
  { width: 1000, height: 700 },
];
/** Shares of the screen: a menu covers more than the first, and a caret or a lit button less than the second. */
const [A_MENU, A_CARET] = [0.008, 0.007];
const TITLE_BAR = 30;

let base = "";
beforeAll(async () => {
  base = await debian13();
});

/** Opens something and closes it, after which the picture has to be as before. */
async function peek(desk, what, open, close = ["Escape"]) {
  await desk.remember();
  await open();
  await expect.poll(() => desk.change(), { message: `the ${what} opens` }).toBeGreaterThan(A_MENU);
  await desk.screenshot(what);
  await desk.does(...close);
  await expect.poll(() => desk.change(), { message: `the ${what} leaves no trace` }).toBeLessThan(A_CARET);
}

/** The main window fills the screen or, if it cannot, stands in its middle. Nothing is black that should not be. */
async function expectInPlace(desk, { canFill, mostBlack }) {
  const screen = desk.page.viewportSize();
  const isInPlace = ({ isMain, x, y, width, height }) =>
    isMain &&
    (canFill
      ? x === 0 && y === 0 && width === screen.width && height === screen.height
      : Math.hypot(x - (screen.width - width) / 2, y - (screen.height - height) / 2) < TITLE_BAR);
  await expect.poll(() => desk.windows()).toSatisfy((windows) => windows.some(isInPlace));
  await desk.rests();
  await expect.poll(async () => (await desk.shares()).black).toBeLessThan(mostBlack);
}

describe.each(APPLICATIONS)("$name", (application) => {
  const { name, title, welcome, menu, closeMenu, dialog, hasDialogWindows, write, hasDarkMode } = application;
  let image = "";
  beforeAll(async () => {
    image = await packaged(name, base);
  });

  async function start(label, env) {
    const desk = await Desk.open(label, image, env);
    await welcome?.(desk);
    await desk.faces({ isMain: true, title: expect.stringMatching(title) });
    await expectInPlace(desk, application);
    await desk.screenshot("start");
    return desk;
  }

  test("is used through the page", async () => {
    const desk = await start(name);
    await peek(desk, "menu", () => desk.does(...menu), closeMenu);
    await peek(desk, "dialog", async () => {
      await desk.does(...dialog);
      await desk.faces({ isMain: !hasDialogWindows });
    });
    await write(desk);
    for (const size of SIZES) {
      await desk.page.setViewportSize(size);
      await expectInPlace(desk, application);
    }
    await desk.screenshot("resized");
    expect(await desk.container.stop()).toBe(0);
    const warnings = desk.container.log.match(/(?<=\] (WARNING|ERROR): ).*/g) ?? [];
    // That one is about how this suite runs the container: with the API and no login.
    expect(warnings.filter((text) => !text.startsWith("WEB_API_TOKEN "))).toEqual(application.warnings);
  });

  test(`is ${hasDarkMode ? "dark" : "usable"} with DARK_MODE=1`, async () => {
    const desk = await start(`${name}-dark`, { DARK_MODE: "1" });
    await peek(desk, "menu", () => desk.does(...menu), closeMenu);
    // The bar at the top, since an editor may keep its paper white.
    if (hasDarkMode) expect(Math.max(...(await screenColour(desk.page, 0.7, 0.012)).split(","))).toBeLessThan(100);
  });
});
