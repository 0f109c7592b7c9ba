import { beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { joinAsPage } from "../viewer/page-client.ts";
import { addCable } from "./busy-desktop.ts";
import { openCopier, openEditor } from "./editors.ts";
import { button, connect, expectAccessible, openPanel, overPlainHttp, reaches, visit } from "./pages.ts";
import { clipboardOf, picture, UNICODE } from "./samples.ts";

const PERMITTED = { permissions: ["clipboard-read", "clipboard-write"] };

let container;
let remote;

beforeAll(async () => {
  container = await readyContainer({ env: { APP_NAME: "Notes", DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700 } });
  remote = clipboardOf(container);
});

// The tests share a browser, and a page that may read its clipboard would send what the test before has left there.
beforeEach(async () => copyLocally(await visit(`${container.url}webdata.json`, PERMITTED), ""));

const remoteText = async () => String(await remote.read());
const localText = (page) => page.evaluate(() => navigator.clipboard.readText());
const copyLocally = (page, text) => page.evaluate((value) => navigator.clipboard.writeText(value), text);
const box = (page) => page.getByRole("textbox", { name: "Clipboard", exact: true });

async function editInBox(page, text) {
  await openPanel(page, "Clipboard");
  // What arrives between the selection and the typing would not be replaced.
  await expect.poll(async () => (await box(page).inputValue()) === (await remoteText())).toBe(true);
  await box(page).fill(text);
}

/** A paste as the browser reports it, for what a headless one cannot be made to do. */
function firePaste(page, text, times = 1) {
  return page.locator(".sink").evaluate(
    (sink, [part, count]) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", part.repeat(count));
      sink.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
    },
    [text, times],
  );
}

test("only the user's own copy changes their clipboard, and with the permission menus paste too", async () => {
  const page = await connect(container.url, PERMITTED);
  await copyLocally(page, "mine");
  await page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect.poll(remoteText).toBe("mine");

  await openPanel(page, "Clipboard");
  await remote.write("a program's, by itself");
  await expect.poll(() => box(page).inputValue()).toBe("a program's, by itself");
  expect(await localText(page)).toBe("mine");

  await page.keyboard.press("Escape");
  const editor = await openEditor(container, "GTK", (keys) => page.keyboard.press(keys));
  await page.keyboard.type("selected");
  await page.keyboard.press("Control+a");
  await container.until("xclip -o -selection primary | grep selected");
  await editor.expectText("selected");
  expect(await localText(page)).toBe("mine");

  await page.keyboard.press("Control+c");
  await expect.poll(() => localText(page)).toBe("selected");
  // The application keeps its own copy, with its other formats.
  const targets = String(await remote.read("TARGETS"));
  await page.keyboard.press("End");
  await page.keyboard.press("Control+v");
  await editor.expectText("selectedselected");
  expect(targets).toContain("GTK_TEXT_BUFFER_CONTENTS");
  expect(String(await remote.read("TARGETS"))).toBe(targets);
  await editor.close();
});

test("Cmd works on a Mac", async () => {
  const prepare = (page) =>
    page.addInitScript(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
  const page = await connect(container.url, { ...PERMITTED, prepare });
  const editor = await openEditor(container, "Qt", () => page.keyboard.press("Meta+s"));
  await page.keyboard.type("apple");
  await page.keyboard.press("Meta+a");
  await page.keyboard.press("Meta+x");
  await expect.poll(() => localText(page)).toBe("apple");
  await copyLocally(page, "pear");
  const devtools = await page.context().newCDPSession(page);
  const v = { key: "v", code: "KeyV", modifiers: 4 };
  await page.keyboard.down("Meta");
  // macOS reports no release for it.
  await devtools.send("Input.dispatchKeyEvent", { type: "rawKeyDown", ...v, commands: ["paste"] });
  await page.keyboard.up("Meta");
  await page.keyboard.type("s");
  await editor.expectText("pears");
  await editor.close();
});

test("a terminal takes Shift+Insert and an on-screen keyboard's paste; too much is refused", async () => {
  const page = await connect(container.url, PERMITTED);
  const editor = await openEditor(container, "xterm");
  await copyLocally(page, "één ");
  await page.keyboard.press("Shift+Insert");
  await editor.expectText("één ");
  await firePaste(page, "二");
  await editor.expectText("één 二");

  await firePaste(page, "x", 16 * 1024 * 1024 + 1);
  await page.getByText("more than the 16 MB").waitFor();
  await page.keyboard.type(".");
  await editor.expectText("één 二.");
  await button(page, "Dismiss").click();
  await container.sh("head -c 17000000 /dev/zero | tr '\\0' x | xclip -selection clipboard >/dev/null 2>&1");
  await openPanel(page, "Clipboard");
  await page.getByText("It stays in the application's own clipboard").waitFor();
  await editor.close();
});

test("on plain HTTP the box says what the browser forbids, and does the job", async () => {
  await remote.write("before");
  const page = await connect(overPlainHttp(container.url));
  await openPanel(page, "Clipboard");
  await page.getByText("Without HTTPS, the browser does not let its menus").waitFor();
  await expect.poll(() => box(page).inputValue()).toBe("before");
  await box(page).fill(`\ufeff${UNICODE}`);
  await expect.poll(remoteText).toBe(`\ufeff${UNICODE}`);
  await button(page, "Clear").click();
  await expect.poll(remoteText).toBe("");
  await button(page, "Close the panel").click();

  await container.put({ "/tmp/image": picture(3) });
  await openCopier(container, "xclip -sel c -t image/png /tmp/image");
  await page.keyboard.press("Enter");
  await button(page, "Show it").waitFor();
  await expectAccessible(page, "toast");
  await button(page, "Show it").click();
  await expect.poll(() => page.locator(".clipboard-image").evaluate((image) => image.naturalWidth)).toBe(400);
  await expectAccessible(page, "clipboard-image");
});

test("the clipboard outlives the X server", async () => {
  const page = await connect(container.url);
  await container.sh("/opt/base/bin/svc restart xvnc");
  await container.until("echo -n again | xclip -selection clipboard >/dev/null 2>&1");
  await page.reload();
  await openPanel(page, "Clipboard");
  await expect.poll(() => box(page).inputValue()).toBe("again");
});

test("with WEB_HOST_CLIPBOARD_SYNC=0 nothing crosses but by the box", async () => {
  const closed = await readyContainer({ env: { WEB_HOST_CLIPBOARD_SYNC: 0 } });
  const page = await connect(closed.url, PERMITTED);
  const editor = await openEditor(closed, "GTK", (keys) => page.keyboard.press(keys));
  await copyLocally(page, "outside");
  await page.keyboard.type("inside");
  for (const keys of ["Control+a", "Control+c", "End", "Control+v"]) await page.keyboard.press(keys);
  await editor.expectText("insideinside");
  await openPanel(page, "Clipboard");
  await page.getByText("turned off on the server").waitFor();
  await expect.poll(() => box(page).inputValue()).toBe("inside");
  expect(await localText(page)).toBe("outside");
  await button(page, "Copy").click();
  await expect.poll(() => localText(page)).toBe("inside");
  await closed.remove();
});

const visitAnotherTab = (page) =>
  page.evaluate(() => {
    for (const name of ["blur", "focus"]) dispatchEvent(new Event(name));
  });

/** Copies and pastes as a user does, in a page beside ours, so that ours needs no permission. */
async function anotherTab(page) {
  const tab = await page.context().browser().newPage();
  onTestFinished(() => tab.close());
  await tab.setContent("<textarea></textarea>");
  const field = tab.locator("textarea");
  return {
    async copy(text) {
      await field.fill(text);
      for (const keys of ["Control+a", "Control+c"]) await field.press(keys);
      await visitAnotherTab(page);
    },
    async pasted() {
      await field.fill("");
      await field.press("Control+v");
      return field.inputValue();
    },
  };
}

describe.each([
  ["with the permission to read", (url) => url, PERMITTED],
  ["on plain HTTP", overPlainHttp, {}],
])("%s", (_, address, options) => {
  test("the newer copy wins: an edit in the box, a cut that is no text, and the computer's", async () => {
    const page = await connect(address(container.url), options);
    const tab = await anotherTab(page);
    const editor = await openEditor(container, "GTK", (keys) => page.keyboard.press(keys));
    await tab.copy("older");
    await editInBox(page, "edited ");
    await page.keyboard.press("Escape");
    await visitAnotherTab(page);
    await page.keyboard.press("Control+v");
    await editor.expectText("edited ");

    await tab.copy("older ");
    await page.keyboard.press("End");
    await remote.write("<svg/>", "image/svg+xml");
    await expect.poll(tab.pasted).toBe("");
    await visitAnotherTab(page);
    await page.keyboard.press("Control+v");
    await page.keyboard.type("and ");
    await editor.expectText("edited and ");
    expect(String(await remote.read("image/svg+xml"))).toBe("<svg/>");

    await tab.copy("older ");
    await page.keyboard.press("Control+v");
    await editor.expectText("edited and older ");
    await editor.close();
  });

  test("what the application clears goes from the computer too, unless the user has copied since", async () => {
    const page = await connect(address(container.url), options);
    const tab = await anotherTab(page);
    const copySecret = async () => {
      await page.keyboard.press("End");
      await remote.write("secret");
      await expect.poll(tab.pasted).toBe("secret");
    };
    const expectTakenBack = () => expect.poll(() => page.keyboard.press("End").then(tab.pasted)).toBe("");
    await copySecret();
    await remote.clear();
    await expectTakenBack();

    await copySecret();
    await visitAnotherTab(page);
    await remote.clear();
    if (options !== PERMITTED) await button(page, "Clear").click();
    await expectTakenBack();

    await copySecret();
    await tab.copy("mine");
    await remote.clear();
    await page.keyboard.press("Control+v");
    await expect.poll(remoteText).toBe("mine");
    expect(await tab.pasted()).toBe("mine");
  });
});

test("a cut outlasts a busy application, a visit to another tab before it has arrived, and a reload", async () => {
  const page = await connect(overPlainHttp(container.url));
  const tab = await anotherTab(page);
  const editor = await openEditor(container, "GTK", (keys) => page.keyboard.press(keys));
  await tab.copy("older");
  await page.keyboard.type("cut");
  await page.keyboard.press("Control+a");
  await editor.expectText("cut");
  await container.sh("pkill -STOP mousepad");
  await page.keyboard.press("Control+x");
  await visitAnotherTab(page);
  await container.sh("pkill -CONT mousepad");
  await page.getByText("needs a click to take what you copied").waitFor();
  await page.keyboard.press("Control+v");
  await button(page, "Use it").waitFor();
  await page.keyboard.type("!");
  await editor.expectText("cut!");

  await button(page, "Copy").click();
  await expect.poll(tab.pasted).toBe("cut");
  await page.reload();
  await reaches(page, "connected");
  await page.keyboard.press("Control+v");
  await editor.expectText("cut!cut");
  expect(String(await remote.read("TARGETS"))).toContain("GTK_TEXT_BUFFER_CONTENTS");
  await editor.close();
});

test("an edit in the box outlasts a visit to another window that keeps it from the computer's clipboard", async () => {
  const page = await connect(overPlainHttp(container.url));
  const editor = await openEditor(container, "GTK", (keys) => page.keyboard.press(keys));
  await (await anotherTab(page)).copy("older");
  // As Chromium does in a window without the focus.
  await page.evaluate(() => Object.assign(document, { execCommand: () => false }) && undefined);
  await editInBox(page, "edited");
  await expect.poll(remoteText).toBe("edited");
  await visitAnotherTab(page);
  for (const keys of ["Escape", "Control+v"]) await page.keyboard.press(keys);
  await editor.expectText("edited");
  await button(page, "Use it").click();
  await expect.poll(remoteText).toBe("older");
  await editor.close();
});

test("another viewer's write stays off the computer of a user who types, and what Clear removes stays away", async () => {
  const page = await connect(container.url, PERMITTED);
  await copyLocally(page, "mine");
  await page.keyboard.press("End");
  const other = await joinAsPage(container.url);
  await other.ask({ type: "writeClipboard", contentType: "text/plain" }, Buffer.from("theirs"));
  other.socket.close();
  await openPanel(page, "Clipboard");
  await expect.poll(() => box(page).inputValue()).toBe("theirs");
  await button(page, "Clear").click();
  await expect.poll(remoteText).toBe("");
  await visitAnotherTab(page);
  // A key goes behind whatever the return has sent.
  await page.keyboard.press("Escape");
  const editor = await openEditor(container, "xterm");
  await page.keyboard.type("a");
  await editor.expectText("a");
  expect([await remoteText(), await localText(page)]).toEqual(["", "mine"]);
  await editor.close();
});

test("a password that one tab has taken is taken back by another", async () => {
  const context = await (await launchChromium()).newContext(PERMITTED);
  const tabs = [await context.newPage(), await context.newPage()];
  onTestFinished(() => context.close());
  for (const tab of tabs) await tab.goto(container.url).then(() => reaches(tab, "connected"));
  await tabs[1].keyboard.press("End");
  await remote.write("secret");
  await expect.poll(() => localText(tabs[1])).toBe("secret");
  await tabs[1].close();
  await remote.clear();
  await expect.poll(() => localText(tabs[0])).toBe("");
});

test("what is cleared while the connection is down is taken back when it returns", async () => {
  const page = await connect(container.url, { ...PERMITTED, prepare: addCable });
  await page.keyboard.press("End");
  await remote.write("secret");
  await expect.poll(() => localText(page)).toBe("secret");
  await page.cable.cut();
  await remote.clear();
  await page.cable.mend();
  await expect.poll(() => localText(page)).toBe("");
});

test("a copy whose program has ended can still be pasted", async () => {
  const page = await connect(container.url, PERMITTED);
  await page.keyboard.press("End");
  await remote.write("orphan");
  await expect.poll(() => localText(page)).toBe("orphan");
  await container.sh("pkill xclip");
  const editor = await openEditor(container, "GTK", (keys) => page.keyboard.press(keys));
  await page.keyboard.press("Control+v");
  await editor.expectText("orphan");
  await editor.close();
});

test("a paste that CLIPBOARD_DIRECTION forbids says so, and one inside the application does not", async () => {
  const ruled = await readyContainer({ env: { CLIPBOARD_DIRECTION: "out" } });
  const page = await connect(ruled.url, PERMITTED);
  const editor = await openEditor(ruled, "GTK", (keys) => page.keyboard.press(keys));
  await copyLocally(page, "outside");
  await page.keyboard.type("inside");
  for (const keys of ["Control+a", "Control+c", "End", "Control+v"]) await page.keyboard.press(keys);
  await editor.expectText("insideinside");
  await expect.poll(() => localText(page)).toBe("inside");
  expect(await page.locator(".toast").count()).toBe(0);
  await copyLocally(page, "outside");
  await page.keyboard.press("Control+v");
  await page.locator(".toast", { hasText: "The server forbids pasting" }).waitFor();
  await ruled.remove();
});
