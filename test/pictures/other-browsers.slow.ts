// Each engine copies a canvas onto itself in its own way.
import { expect, onTestFinished, test } from "vitest";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { overPlainHttp } from "../page/pages.ts";
import { startWebKit } from "../page/webkit.ts";
import { PAPER, startPaper } from "./paper.ts";
import { readScreen, SPY } from "./watching.ts";

/** Leaves out the corner in which the pointer rests. */
function checksum(bytes, width, [red, green, blue]) {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    if ((at / 4) % width < 64 && at / 4 / width < 64) continue;
    sum = (Math.imul(sum, 31) + ((bytes[at + red] << 16) | (bytes[at + green] << 8) | bytes[at + blue])) | 0;
  }
  return sum;
}

/** Runs in the page, and puts the count of copies and the canvas's checksum into its title. */
function tellByTitle(checksum) {
  setInterval(() => {
    const canvas = document.querySelector("canvas");
    if (!canvas?.width) return;
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    document.title = `Seen ${window.painted.copies} ${checksum(data, canvas.width, [0, 1, 2])} end`;
  }, 300);
}

const BROWSERS = {
  async Firefox(url) {
    const browser = await startDesktopBrowser("Firefox", overPlainHttp(url), "Seen");
    onTestFinished(browser.close);
    return () => browser.xdotool("search", "--onlyvisible", "--name", "^Seen", "getwindowname");
  },
  async WebKit(url) {
    const browser = await startWebKit();
    onTestFinished(browser.close);
    await browser.visit(url);
    return () => browser.evaluate(() => document.title);
  },
};

test.each(Object.keys(BROWSERS))("%s shows the screen exactly after scrolls, tabs and menus", async (name) => {
  const files = { ...SPY, ...PAPER, "/opt/noVNC/custom/tell.js": `(${tellByTitle})(${checksum})` };
  const container = await startPaper("photographs text collisions", { files });
  const title = await BROWSERS[name](`${container.url}?resize=scale`);
  const told = async () => (await title()).split(" ").map(Number);
  const turns = (...buttons) => buttons.map((button) => `click --repeat 6 --delay 40 ${button}`).join(" ");
  await expect
    .poll(async () => {
      await container.sh(`xdotool mousemove 9 9 ${turns(5, 7, 4, 6, 5)}`);
      return (await told())[1];
    })
    .toBeGreaterThan(40);
  for (const keys of ["m", "m Tab", "Tab", "Tab m"]) {
    await container.sh(`xdotool key --delay 200 ${keys} ${turns(4, 5)}`);
    await expect
      .poll(async () => {
        const { pixels, width } = await readScreen(container);
        return (await told())[2] - checksum(pixels, width, [2, 1, 0]);
      })
      .toBe(0);
  }
  expect(container.log).not.toMatch(/WARNING.*encoder/);
});
