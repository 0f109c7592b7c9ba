import { expect, vi } from "vitest";
import { screenColour } from "../support/browser.ts";
import { ACCOUNT } from "./clients.ts";

export const XTERM = "exec xterm -bg '#204060' -e sleep infinity";
const BROWSER = { ignoreHTTPSErrors: true, viewport: { width: 640, height: 480 } };
export const SMALL_SCREEN = { DISPLAY_WIDTH: 640, DISPLAY_HEIGHT: 480 };

export const expectDesktop = (page) =>
  vi.waitFor(async () => expect(await screenColour(page)).toBe("32,64,96"), { timeout: 30_000, interval: 100 });

export async function fillLogin(page, password = ACCOUNT.WEB_AUTHENTICATION_PASSWORD) {
  await page.getByLabel("Username").fill(ACCOUNT.WEB_AUTHENTICATION_USERNAME);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Log in" }).click();
}

/** Runs `steps` in a fresh profile. */
export async function inNewPage(browser, steps) {
  const page = await browser.newPage(BROWSER);
  try {
    return await steps(page);
  } catch (error) {
    throw new Error(`${error} At ${page.url()}`, { cause: error });
  } finally {
    await page.close();
  }
}
