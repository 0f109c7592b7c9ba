import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { CHROMIUM, launchChromium, QUIET } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { atEnd } from "../support/leftovers.ts";
import { ACCOUNT, secureUrl } from "./clients.ts";
import { expectDesktop, fillLogin, inNewPage, SMALL_SCREEN, XTERM } from "./page.ts";

const BLOCK = 2;

let container;
let browser;
let dashboardPort;

beforeAll(async () => {
  const env = { WEB_AUTHENTICATION: 1, SECURE_CONNECTION: 1, WEB_FRAME_ANCESTORS: "*", ...SMALL_SCREEN };
  const files = { "/opt/noVNC/login/custom/mine.js": 'document.body.dataset.mine = "ran";' };
  [container, browser] = await Promise.all([
    readyContainer({ app: XTERM, env, files }),
    launchChromium({ args: ["--host-resolver-rules=MAP plain.test 127.0.0.1"] }),
  ]);
  const dashboard = createServer(({ url }, response) => {
    const sandbox = url === "/sandbox" ? 'sandbox="allow-scripts allow-forms"' : "";
    response.setHeader("content-type", "text/html");
    response.end(`<iframe width="600" height="460" ${sandbox} src="${secureUrl(container)}"></iframe>`);
  }).listen(0, "127.0.0.1");
  await once(dashboard, "listening");
  atEnd(() => void dashboard.close());
  dashboardPort = dashboard.address().port;
});

async function embed(page, host, path = "/") {
  await page.goto(`http://${host}:${dashboardPort}${path}`);
  return page.frameLocator("iframe");
}

test("the login page says that there is no user, until one is added", () =>
  inNewPage(browser, async (page) => {
    await page.goto(secureUrl(container));
    expect(await page.getByRole("alert").textContent()).toMatch(/no user yet.* webauth-user add NAME$/);
    await page.locator("body[data-mine=ran]").waitFor();
    const { WEB_AUTHENTICATION_USERNAME: name, WEB_AUTHENTICATION_PASSWORD: password } = ACCOUNT;
    await container.sh(["webauth-user", "add", name, "--password-stdin"], { input: `${password}\n` });
    await fillLogin(page);
    await expectDesktop(page);
  }));

test("a frame whose cookies are blocked says so before a password is typed, and leads to a tab", async () => {
  const profile = mkdtempSync(join(tmpdir(), "profile-"));
  const cookies = { [`*,http://localhost:${dashboardPort}`]: { setting: BLOCK } };
  mkdirSync(join(profile, "Default"));
  writeFileSync(
    join(profile, "Default/Preferences"),
    JSON.stringify({ profile: { content_settings: { exceptions: { cookies } } } }),
  );
  const options = {
    executablePath: CHROMIUM,
    args: QUIET,
    ignoreHTTPSErrors: true,
    viewport: { width: 640, height: 480 },
  };
  const strict = await chromium.launchPersistentContext(profile, options);
  onTestFinished(() => strict.close().then(() => rmSync(profile, { recursive: true, force: true })));

  const page = await strict.newPage();
  const frame = await embed(page, "localhost");
  expect(await frame.getByRole("alert").textContent()).toMatch(/in this frame: the browser blocks the login's cookie/);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/login-in-frame.png` });
  const [tab] = await Promise.all([strict.waitForEvent("page"), frame.getByRole("link", { name: "new tab" }).click()]);
  await fillLogin(tab);
  await expectDesktop(tab);
});

test("a frame in a plain page, or in a sandbox, names that as the cause", () =>
  inNewPage(browser, async (page) => {
    const frame = await embed(page, "plain.test");
    expect(await frame.getByRole("alert").textContent()).toContain("the page around it is not opened with https://");
    await (await embed(page, "localhost", "/sandbox")).getByText("allow-same-origin").waitFor();
  }));
