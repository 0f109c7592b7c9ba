import { beforeAll, expect, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { openPage, openTerminal } from "./pages.ts";

let container;
let browser;

beforeAll(async () => {
  [container, browser] = await Promise.all([readyContainer({ env: { WEB_TERMINAL: 1, LANG: "C" } }), launchChromium()]);
});

test.each([1, 1.25, 2])("underscores can be seen at a device scale of %d", async (deviceScaleFactor) => {
  const page = await openPage(browser, container.url, { deviceScaleFactor });
  const screen = await openTerminal(page);
  // The row below has a background of its own, which would cover what sticks out.
  await page.keyboard.type(
    "for text in ____ ''; do printf '\\33[H\\33[J%s\\n\\33[44m[%4s]\\33[m' $text $text; read a; done\n",
  );
  const firstRow = () => page.locator(".xterm-rows > div").first().screenshot();
  await expect.poll(screen).toContain("[____]");
  const underscores = await firstRow();
  await page.keyboard.press("Enter");
  await expect.poll(screen).toMatch(/\[\s{4}\]/);
  expect(underscores.equals(await firstRow())).toBe(false);
  await page.context().close();
});

test("Backspace erases a whole character in sh, cat, read and bash, even with LANG=C", async () => {
  const page = await openPage(browser, container.url);
  const screen = await openTerminal(page);
  async function typeAndErase(before, after) {
    await page.keyboard.type(`${before}aé`);
    await page.keyboard.press("Backspace");
    await page.keyboard.type(`ü日`);
    await page.keyboard.press("Backspace");
    await page.keyboard.type(`${after}\n`);
  }
  await expect.poll(screen).toContain("$");
  await typeAndErase("echo ", " >typed");
  await typeAndErase('read line; echo "$line" >>typed\n', "");
  await typeAndErase("cat >>typed\n", "");
  await page.keyboard.press("Control+d");
  await page.keyboard.type("PS1=ready$((1+1)) bash --norc\n");
  await expect.poll(screen).toContain("ready2");
  await typeAndErase("echo ", " >>typed; touch done");
  expect(await container.until("test -e /tmp/done && cat /tmp/typed")).toBe("aü\naü\naü\naü");
  await page.context().close();
});

test("it fills the window and follows it", async () => {
  const page = await openPage(browser, container.url);
  await openTerminal(page);
  await page.keyboard.type("tty >/tmp/device\n");
  const device = await container.until("grep /dev /tmp/device");
  for (const [width, height] of [
    [2400, 1400],
    [700, 500],
    [1920, 1080],
  ]) {
    await page.setViewportSize({ width, height });
    const unused = async () => {
      const [rows, columns] = (await container.sh(`stty -F ${device} size`)).split(" ");
      const box = await page.locator(".xterm-screen").boundingBox();
      const isSame = Number(rows) === (await page.locator(".xterm-rows > div").count()) && box.width / columns < 10;
      return isSame && width > box.width && height > box.height
        ? Math.max(width - box.width, height - box.height)
        : NaN;
    };
    await expect.poll(unused).toBeLessThan(130);
  }
  expect(page.faults).toEqual([]);
});
