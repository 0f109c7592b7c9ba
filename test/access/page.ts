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

/**
 * Runs `steps` in a fresh profile. Chromium aborts its requests whenever the machine gains or loses a network
 * interface, as it does with every container of another test. That alone starts the steps again.
 */
export async function inNewPage(browser, steps) {
  for (;;) {
    const page = await browser.newPage(BROWSER);
    const isAborted = (text) => `${text}`.includes("ERR_NETWORK_CHANGED");
    const aborted = new Promise((_, reject) =>
      page.on(
        "requestfailed",
        (request) => isAborted(request.failure().errorText) && reject(request.failure().errorText),
      ),
    );
    try {
      return await Promise.race([steps(page), aborted]);
    } catch (error) {
      if (!isAborted(error)) throw new Error(`${error} At ${page.url()}`, { cause: error });
    } finally {
      await page.close();
    }
  }
}
