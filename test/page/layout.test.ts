import { beforeAll, expect, test } from "vitest";
import { logIn as logInByHttp, makeShareLink } from "../access/clients.ts";
import { addCable, logIn, showPanel, startBusyDesktop, useTool } from "./busy-desktop.ts";
import { findClipped, findCovered, inEachWindow } from "./geometry.ts";
import { button, connect, expectAccessible, openPanel, PHONE, reaches, visit } from "./pages.ts";
import { clipboardOf } from "./samples.ts";

let container;

beforeAll(async () => {
  container = await startBusyDesktop({
    app: "exec xev -name Main -event button -event keyboard >>/tmp/events",
    files: { "/config/album/a.txt": "", "/config/album/b.txt": "" },
  });
});

async function enter(options) {
  const page = await visit(container.url, options);
  await logIn(page);
  return page;
}

const hasFocus = (page, selector) => page.locator(`:is(${selector}):focus-within`).waitFor({ state: "attached" });
const showMessages = (page, ...texts) => page.evaluate((all) => all.forEach(window.desktop.showMessage), texts);

/** The buttons and keys that reach the application during `action`. F9 follows them, so none is still on its way. */
async function inputOf(page, action) {
  await container.sh(": >/tmp/events");
  await action();
  await hasFocus(page, ".sink");
  await page.keyboard.press("F9");
  const log = await container.until("grep -q F9 /tmp/events && cat /tmp/events");
  const presses = log.matchAll(/(?:Button|Key)Press.*?(?:(button \d)|keysym \w+, (\w+))/gs);
  return [...presses].map(([, number, key]) => number ?? key).filter((name) => name !== "F9");
}

async function hold(page, key) {
  for (let count = 0; count < 4; count++) await page.keyboard.down(key);
  await page.keyboard.up(key);
}

async function doubleTap(page, locator) {
  const { x, y, width, height } = await locator.boundingBox();
  const devtools = await page.context().newCDPSession(page);
  const now = Date.now() / 1000;
  // With their own times, however busy the machine is.
  for (const [at, type] of ["touchStart", "touchEnd", "touchStart", "touchEnd"].entries()) {
    const touchPoints = type === "touchStart" ? [{ x: x + width / 2, y: y + height / 2 }] : [];
    await devtools.send("Input.dispatchTouchEvent", { type, touchPoints, timestamp: now + at * 0.06 });
  }
}

test("a double click and a held key act once, and the focus is never lost", async () => {
  const downloads = [];
  const page = await enter({ prepare: (fresh) => fresh.on("download", (download) => downloads.push(download)) });

  await button(page, "Settings").dblclick();
  await page.getByText("Dot for a hidden cursor").dblclick();
  expect(await page.getByLabel("Dot for a hidden cursor").isChecked()).toBe(true);
  await button(page, "Clipboard").click();
  await page.getByRole("textbox", { name: "Clipboard" }).fill("two words");
  await page.getByRole("textbox", { name: "Clipboard" }).dblclick({ position: { x: 16, y: 14 } });
  expect(await page.evaluate(() => String(getSelection()).trim())).toBe("two");
  await button(page, "Clear").click();
  await hasFocus(page, ".panel");
  expect(await inputOf(page, () => hold(page, "Escape"))).toEqual([]);
  await button(page, "Open the panel").dblclick();
  await hasFocus(page, ".panel");
  expect(await inputOf(page, () => button(page, "Close the panel").dblclick())).toEqual([]);
  expect(await inputOf(page, () => page.mouse.dblclick(500, 200))).toEqual(["button 1", "button 1"]);
  await showMessages(page, "Saved.");
  expect(await inputOf(page, () => button(page, "Dismiss").dblclick())).toEqual([]);

  await openPanel(page, "Special keys");
  const pressKeys = async () => {
    for (const name of ["Left", "Ctrl", "Tab"]) await button(page, name).dblclick();
  };
  expect(await inputOf(page, pressKeys)).toEqual(["Left", "Left", "Control_L", "Tab", "Tab"]);

  expect(await container.act()).toBeLessThan(300);
  await button(page, "Pause").dblclick();
  await button(page, "Resume").waitFor();
  await inputOf(page, () => {});
  expect(await container.act()).toBeGreaterThan(400);
  await button(page, "Resume").focus();
  await hold(page, "Enter");
  await button(page, "Pause").waitFor();
  await inputOf(page, () => page.keyboard.press("Escape"));
  expect(await container.act()).toBeLessThan(300);

  await useTool(page, "Share");
  const links = button(page, "Revoke");
  for (const count of [1, 2, 3]) {
    await button(page, "Make a link").dblclick();
    await expect.poll(() => links.count()).toBe(count);
  }
  await links.first().dblclick({ delay: 100 });
  await expect.poll(() => links.count()).toBe(2);
  await hasFocus(page, "dialog");
  await links.first().focus();
  await hold(page, "Enter");
  await expect.poll(() => links.count()).toBe(1);
  await hasFocus(page, "dialog");
  await page.keyboard.press("Escape");
  await hasFocus(page, ".sink");
  expect(await page.evaluate(async () => (await (await fetch("sharing/links")).json()).length)).toBe(1);

  await useTool(page, "Files");
  await button(page, "album").dblclick({ delay: 200 });
  await button(page, "a.txt").waitFor();
  await hasFocus(page, "dialog");
  await showPanel(page);
  await page.keyboard.press("Escape");
  await hasFocus(page, "dialog");
  await page.mouse.click(5, 5);
  await hasFocus(page, "dialog");
  await page.getByLabel("Filter").fill("b");
  await page.keyboard.press("Escape");
  await button(page, "a.txt").waitFor();
  expect(await inputOf(page, () => page.keyboard.press("Escape"))).toEqual([]);
  expect(downloads).toEqual([]);

  await useTool(page, "Terminal");
  await hasFocus(page, ".xterm");
  await showPanel(page);
  await page.keyboard.press("Escape");
  await hasFocus(page, ".xterm");
  expect(await inputOf(page, () => button(page, "Close").dblclick())).toEqual([]);
});

test("a double tap acts once", async () => {
  const page = await enter(PHONE);
  expect(await inputOf(page, () => doubleTap(page, button(page, "Close the panel")))).toEqual([]);
  await doubleTap(page, button(page, "Keyboard"));
  expect(await inputOf(page, () => doubleTap(page, button(page, "Up")))).toEqual(["Up", "Up"]);
  expect(await inputOf(page, () => doubleTap(page, page.locator(".viewport")))).toEqual(["button 1", "button 1"]);
});

test("a toast's time runs only while it can be seen", async () => {
  let screenSocket;
  const prepare = (fresh) => {
    screenSocket = fresh.waitForEvent("websocket", (socket) => socket.url().includes("websockify?"));
    return fresh.clock.install();
  };
  const page = await enter({ viewport: { width: 700, height: 400 }, prepare });
  await useTool(page, "Terminal");
  await hasFocus(page, ".xterm");
  await page.clock.pauseAt(await page.evaluate(() => Date.now() + 5000));
  const toasts = page.locator(".toast");
  const setHidden = (value) =>
    page.evaluate((hidden) => Object.defineProperty(document, "hidden", { value: hidden, configurable: true }), value);
  const pass = async (ms) => {
    // The page's clock runs ahead of the server's heartbeat, and the link must not count as silent.
    await Promise.all([(await screenSocket).waitForEvent("framereceived"), clipboardOf(container).write("news")]);
    // The timers start with the next frame.
    await page.clock.runFor(100);
    await page.clock.runFor(ms);
  };

  await setHidden(true);
  await showMessages(page, ...Array.from({ length: 12 }, (_, at) => `Message ${at}`));
  await pass(6000);
  expect(await toasts.count()).toBe(12);
  await setHidden(false);
  await page.mouse.move(0, 0);
  await pass(5200);
  const waiting = await toasts.count();
  expect(waiting).toSatisfy((count) => count > 0 && count < 12);
  expect(await toasts.last().textContent()).toBe("Message 0");
  await toasts.last().getByRole("button").focus();
  // Those that have waited come into view in turn.
  for (let count = 0; count < 4; count++) await pass(5200);
  expect(await toasts.allTextContents()).toEqual(["Message 0"]);
  const { x, y } = await toasts.boundingBox();
  await page.mouse.move(x + 20, y + 20);
  await page.keyboard.press("Escape");
  await hasFocus(page, ".xterm");
  await pass(5200);
  expect(await toasts.count()).toBe(1);
  await page.mouse.move(0, 0);
  await pass(5200);
  expect(await toasts.count()).toBe(0);
});

test("a dialog makes way for the status, and loses nothing by it", async () => {
  const page = await enter({ prepare: addCable });
  await useTool(page, "Terminal");
  await hasFocus(page, ".xterm");
  await page.keyboard.type("echo kept$((1 + 1))\n");
  const output = page.getByText("kept2");
  await output.waitFor();

  await page.cable.cut();
  await output.waitFor({ state: "hidden" });
  await button(page, "Try now").click();
  expect(await inEachWindow(page, "reconnecting", [findCovered])).toEqual([]);
  const { x, width } = await page.locator(".card").boundingBox();
  expect(x + width / 2).toBe(page.viewportSize().width / 2);
  await page.cable.mend();
  await output.waitFor();
  await hasFocus(page, ".xterm");

  await page.cable.cut();
  await button(page, "Show").click();
  await output.waitFor();
  await page.context().clearCookies();
  await page.cable.mend();
  await button(page, "Log in").waitFor();
  await hasFocus(page, ".status");
  expect([await output.isVisible(), await button(page, "Show").count()]).toEqual([false, 0]);
});

test("a guest is offered only what works", async () => {
  const { cookie } = await logInByHttp(container.url);
  const offersTo = async (access) => {
    const page = await connect(container.url + (await makeShareLink(container.url, cookie, access)));
    await openPanel(page, "Settings");
    const textsOf = (selector) => page.locator(selector).evaluateAll((all) => all.map((each) => each.textContent));
    return textsOf(".tool, .setting:has(.switch), [aria-label=Screen] option");
  };
  expect(await offersTo("view")).toEqual(["Full screen", "Scale to fit", "Actual size", "Panel on the right"]);
  const control = await offersTo("control");
  expect(control).toEqual(expect.arrayContaining(["Special keys", "Resize to fit", "Share the clipboard"]));
  expect(control.filter((name) => ["Files", "Terminal", "Share"].includes(name))).toEqual([]);
});

// Its cards stay on the server, so it comes last.
test("nothing covers anything else, however much there is and whatever the window", async () => {
  const page = await enter({ hasTouch: true, prepare: addCable });
  await page.getByRole("checkbox", { name: "Microphone" }).check();
  await Promise.all([container.record(), container.act(), container.sendCards(6)]);
  await button(page, "Pause").click();
  await button(page, "Switch the microphone off").waitFor();
  await expect.poll(() => page.locator(".notice").count()).toBe(18);
  const findings = [];
  const look = async (scene) => {
    await showMessages(page, "The link is copied.", "A longer message, which needs more than one line in any window.");
    findings.push(...(await inEachWindow(page, scene, [findCovered, findClipped])));
    await page.setViewportSize({ width: 1366, height: 768 });
  };

  await button(page, "Settings").click();
  await look("panel");
  await expectAccessible(page, "crowded");
  await page.keyboard.press("Escape");
  await look("cards");
  await openPanel(page);
  await page.getByLabel("Panel on the right").check();
  await button(page, "Special keys").click();
  await look("keys");
  for (const name of ["Share", "Terminal", "Files"]) {
    await useTool(page, name);
    await look(name);
    if (name !== "Files") await button(page, "Close").click();
  }
  await showPanel(page);
  await look("panel-and-dialog");
  await button(page, "New folder").click();
  await look("question");
  await expectAccessible(page, "question");

  await page.setViewportSize(PHONE.viewport);
  await button(page, "Resume").click();
  await expect.poll(container.act).toBeLessThan(300);
  await button(page, "Switch the microphone off").click();
  await button(page, "Switch the microphone off").waitFor({ state: "detached" });
  await Promise.all([page.waitForEvent("download"), button(page, "Save as PDF").last().click()]);
  await hasFocus(page, "dialog input");
  await button(page, "Fold the messages away").click();
  await look("folded");
  await page.getByRole("button", { name: /^Messages \(\d+\)$/ }).click();

  await page.setViewportSize(PHONE.viewport);
  const isInView = (locator) =>
    locator.evaluate((card) => {
      const { x, y } = card.getBoundingClientRect();
      return card.contains(document.elementFromPoint(x + 20, y + 20));
    });
  const goOn = async () => {
    await page.getByRole("button", { name: /^More \(\d+\)$/ }).click();
    return isInView(page.locator(".notice").last());
  };
  await expect.poll(goOn, { interval: 1 }).toBe(true);

  await page.cable.cut();
  await look("status");
  expect(findings).toEqual([]);
  await page.cable.mend();
  await reaches(page, "connected");
});
