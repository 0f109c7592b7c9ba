// What a new user meets first: the prompt for the generated password.
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { launchChromium, screenColour } from "../support/browser.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import {
  button,
  expectAccessible,
  openPanel,
  overPlainHttp,
  PHONE,
  RESOLVE_PLAIN_HOST,
  reaches,
  visit,
} from "./pages.ts";

const XTERM = "exec xterm -bg '#204060'";
const showsApplication = (page) => expect.poll(() => screenColour(page, 0.7, 0.7)).toBe("32,64,96");
let container;
let browser;

beforeAll(async () => {
  const env = { ...CLOSED, APP_NAME: "Notes", WEB_TERMINAL: 1 };
  [container, browser] = await Promise.all([
    readyContainer({ app: XTERM, env }),
    launchChromium({ args: [RESOLVE_PLAIN_HOST] }),
  ]);
});

/** A browser's profile. Each call of the result opens a tab in it. */
async function newProfile() {
  const context = await browser.newContext({ viewport: { width: 1000, height: 700 } });
  onTestFinished(() => context.close());
  return async (url) => {
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

test("the prompt says where the password is, and stays for a password manager until the password is right", async () => {
  const sent = [];
  const prepare = (blank) => {
    blank.on("request", (request) => sent.push(request.url(), request.postData()));
    blank.on("websocket", (socket) =>
      socket.on("framesent", ({ payload }) => sent.push(socket.url(), String(payload))),
    );
  };
  const page = await visit(overPlainHttp(container.url), { ...PHONE, prepare });
  await page.getByText("docker logs CONTAINER").waitFor();
  await expectAccessible(page, "generated-password");
  const fields = (inputs) => inputs.map(({ autocomplete, value }) => `${autocomplete}=${value}`);
  expect(await page.locator("form input").evaluateAll(fields)).toEqual(["username=Notes", "current-password="]);
  const field = await page.getByLabel("VNC password").elementHandle();
  await page.keyboard.type("wrong\n");
  await page.getByText("Incorrect password.").waitFor();
  expect(await field.evaluate((input) => input.isConnected)).toBe(true);
  await page.keyboard.type(` ${container.password} `);
  await button(page, "Connect").dblclick();
  await reaches(page, "connected");
  await showsApplication(page);
  expect(sent.join()).not.toContain(container.password);
});

test("over plain HTTP a browser is asked once, for every tab and feature, through a restart, until it logs out", async () => {
  const open = await newProfile();
  const address = () => overPlainHttp(container.url);
  const waiting = await open(address());
  await reaches(waiting, "password");
  const page = await open(`${address()}?password=old&resize=remote#quality=5&password=${container.password}`);
  await reaches(page, "connected");
  expect(page.url()).toBe(`${address()}?resize=remote#quality=5`);
  await page.reload();
  await openPanel(page, "Terminal");
  await page.locator(".xterm-rows").getByText("$").waitFor();
  await waiting.evaluate(() => dispatchEvent(new Event("focus")));
  await reaches(waiting, "connected");

  await container.stop();
  await (await container.start()).ready();
  for (const tab of [page, waiting]) {
    await tab.goto(address());
    await showsApplication(tab);
  }
  await page.getByRole("button", { name: /^(Open|Close) the panel$/ }).waitFor();
  if (await button(page, "Open the panel").isVisible()) await openPanel(page);
  await button(page, "Log out").click();
  for (const tab of [page, waiting]) await reaches(tab, "password");

  // Pasted into the tab that shows the prompt, the log's address loads no page.
  await page.goto(`${address()}#password=${container.password}`);
  await reaches(page, "connected");
  expect(page.url()).toBe(address());
});

test("a logout also ends the tabs that a double click on the address has opened", async () => {
  const open = await newProfile();
  const tabs = await Promise.all([1, 2].map(() => open(`${container.url}#password=${container.password}`)));
  for (const tab of tabs) await reaches(tab, "connected");
  for (const tab of [await open(`${container.url}logout`), ...tabs]) await reaches(tab, "password");
});

test("the address's password outlasts an early reload, but not a logout, which the first panel offers", async () => {
  let isHeld = true;
  const prepare = (blank) => blank.route("**/webdata.json", (route) => isHeld || route.continue());
  const page = await visit(`${container.url}#lang=en&password=${container.password}`, { prepare });
  await page.waitForURL(`${container.url}#lang=en`);
  isHeld = false;
  await page.reload();
  // With the focus in it, the panel that has opened by itself stays.
  await page.waitForFunction(
    () => document.querySelector(".panel")?.focus() ?? document.activeElement.matches(".panel"),
  );
  await button(page, "Log out").click();
  await reaches(page, "password");
  expect([page.url(), await page.evaluate(() => history.state)]).toEqual([`${container.url}#lang=en`, null]);
});

test("the first picture takes no more round trips than without a password", async () => {
  const frames = [];
  const prepare = (blank) =>
    blank.routeWebSocket(/websockify/, (socket) => {
      const server = socket.connectToServer();
      // Nothing comes back once the challenge has: all that the page then sends needs no answer.
      let isHeld = false;
      server.onMessage((bytes) => {
        if (!isHeld) socket.send(bytes);
        isHeld ||= bytes.length === 16;
      });
      socket.onMessage((bytes) => frames.push(bytes.length));
    });
  await visit(`${container.url}#password=${container.password}`, { prepare });
  // The version, the choice, the answer, and ClientInit.
  await expect.poll(() => frames).toEqual([12, 1, 16, 1]);
});

test("a link that names another server says so, and is not filled in with this one's password", async () => {
  const other = await readyContainer({ env: { VNC_PASSWORD: "other", WEB_ALLOWED_ORIGINS: container.url } });
  const page = await visit(`${container.url}?port=${other.port(5800)}`);
  await page.getByText(`another server, 127.0.0.1:${other.port(5800)}`).waitFor();
  expect(await page.getByLabel("VNC password").getAttribute("autocomplete")).toBe("new-password");
  await page.keyboard.type("other\n");
  await reaches(page, "connected");
  await other.remove();
});

test("the password for watching gets a guest's page, and the other password takes over from it", async () => {
  const watched = await readyContainer({
    app: XTERM,
    env: { WEB_TERMINAL: 1 },
    files: { "/config/.vncpass_clear": "käse€€\nwatch" },
  });
  const page = await visit(watched.url, { locale: "de" });
  await page.getByText("Dieses Passwort hat festgelegt").waitFor();
  const guest = () => page.evaluate(async () => (await (await fetch("webdata.json")).json()).guest);
  for (const [password, access, tools] of [
    ["watch", "view", 0],
    ["käse€€", undefined, 1],
  ]) {
    const reloaded = page.waitForEvent("load");
    await page.goto(`${watched.url}#password=${password}`);
    await reloaded;
    await showsApplication(page);
    await page.locator(".handle").click();
    await button(page, "Abmelden").waitFor();
    expect([await guest(), await button(page, "Terminal").count()]).toEqual([access, tools]);
  }
  await watched.remove();
});

test("where nothing is asked, a public name over plain HTTP gets a page that names the setting", async () => {
  const open = await readyContainer({ app: XTERM });
  const outside = await launchChromium({ args: ["--no-proxy-server", "--host-resolver-rules=MAP * 127.0.0.1"] });
  const page = await outside.newPage();
  await page.goto(open.url.replace("127.0.0.1", "hostile.example"));
  await page.getByText("add it to WEB_ALLOWED_HOSTS").waitFor();
  for (const name of ["nas", "nas.local", "nas.home.arpa"]) {
    await page.goto(open.url.replace("127.0.0.1", name));
    await showsApplication(page);
  }
  await open.remove();
});
