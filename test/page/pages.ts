import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, onTestFinished } from "vitest";
import { launchChromium } from "../support/browser.ts";

export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };
/** A name for 127.0.0.1 that browsers do not count as secure, like a server's address on a home network. */
export const PLAIN_HOST = "plain.internal";
export const RESOLVE_PLAIN_HOST = `--host-resolver-rules=MAP ${PLAIN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`;
export const overPlainHttp = (url) => url.replace("127.0.0.1", PLAIN_HOST);

const FAKE_MICROPHONE = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];

let browser;

/** A page that closes with its test, and fails it if a script throws. `prepare` runs before the page loads. */
export async function visit(url, { prepare, ...options } = {}) {
  browser ??= launchChromium({ args: [RESOLVE_PLAIN_HOST, ...FAKE_MICROPHONE] });
  const page = await (await browser).newPage({ viewport: { width: 1000, height: 700 }, ...options });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const reaches = (page, status) => page.locator(`[data-status=${status}]`).waitFor({ timeout: 60_000 });

/** A connected page whose panel has introduced itself and been closed. */
export async function connect(url, options) {
  const page = await visit(url, options);
  await reaches(page, "connected");
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.evaluate(() => document.querySelector("[aria-label='Close the panel']")?.click());
  return page;
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export async function openPanel(page, ...folds) {
  await button(page, "Open the panel").click();
  for (const name of folds) await button(page, name).click();
}

export const screenSize = (container) => container.sh("xdotool getdisplaygeometry");

const axe = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** No finding of axe-core's, and nothing wider than the window. SCREENSHOTS names a folder to keep pictures in. */
export async function expectAccessible(page, name) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await page.evaluate(async () => {
      await new Promise(requestAnimationFrame);
      const ending = document.getAnimations().filter(({ effect }) => effect.getTiming().iterations === 1);
      for (const animation of ending) animation.finish();
    });
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}-${colorScheme}.png` });
    if (colorScheme === "light") await page.evaluate(axe);
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  }
  // In one step, since toasts and the panel go away by themselves.
  const stickingOut = (elements) =>
    elements.filter((each) => each.getBoundingClientRect().right > innerWidth + 0.5).map((each) => each.className);
  expect(await page.locator(".card, .panel, .keys, .toast").evaluateAll(stickingOut)).toEqual([]);
}
