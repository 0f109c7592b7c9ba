import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { startDesktopBrowser } from "./desktop-browser.ts";
import { openCopier, openEditor } from "./editors.ts";
import { overPlainHttp } from "./pages.ts";
import { clipboardOf, digest, LARGE_TEXT, picture, pixelsOf, UNICODE } from "./samples.ts";

describe.each([
  { name: "Firefox", isSecure: true, toolkit: "GTK" },
  { name: "Firefox", isSecure: false, toolkit: "Qt" },
  { name: "Chromium", isSecure: true, toolkit: "Qt" },
  { name: "Chromium", isSecure: false, toolkit: "GTK" },
])("$name, secure context: $isSecure, with $toolkit", ({ name, isSecure, toolkit }) => {
  let container;
  let browser;

  beforeAll(async () => {
    container = await readyContainer({ env: { APP_NAME: "Clipped", WEB_PANEL: 0 } });
    const url = `${isSecure ? container.url : overPlainHttp(container.url)}?resize=remote`;
    browser = await startDesktopBrowser(name, url, "Clipped");
    await container.until("xdotool getdisplaygeometry | grep -E '^(10..|1100) '");
    await browser.xdotool("mousemove", "600", "500", "click", "1");
  });

  afterAll(async () => {
    await browser?.close();
    await container.remove();
  });

  test("the usual keys paste and copy, and dead keys, AltGr and composition type", async () => {
    const editor = await openEditor(container, toolkit, browser.press);
    await browser.copy(UNICODE);
    // No pause between them: the keys after a paste must wait for it.
    await browser.xdotool("key", "a", "ctrl+v", "b");
    await editor.expectText(`a${UNICODE}b`);

    await browser.copy("newer");
    await browser.xdotool(
      "key",
      "ctrl+a",
      "ctrl+v",
      "dead_acute",
      "e",
      "dead_circumflex",
      "O",
      "at",
      "EuroSign",
      "odiaeresis",
    );
    // GTK's own input method, on the viewer's side.
    await browser.xdotool("key", "ctrl+shift+u", "4", "f", "6", "0", "space");
    const typed = "neweréÔ@€ö你";
    await editor.expectText(typed);

    await browser.xdotool("key", "ctrl+a", "ctrl+c");
    await expect.poll(async () => String(await browser.pasted()).trimEnd()).toBe(typed);
    await editor.close();
  });

  test("a cut that is no text survives a visit to another window, and a cleared password leaves the computer", async () => {
    const remote = clipboardOf(container);
    const local = async () => String(await browser.pasted());
    const editor = await openEditor(container, toolkit, browser.press);
    await browser.copy("older");
    await browser.press("End");
    await remote.write("<svg/>", "image/svg+xml");
    await expect.poll(local).toBe("");
    await browser.visitAnotherWindow();
    await browser.xdotool("key", "ctrl+v", "a");
    await editor.expectText("a");
    expect(String(await remote.read("image/svg+xml"))).toBe("<svg/>");

    await remote.write("secret");
    await expect.poll(local).toBe("secret");
    await remote.clear();
    await expect.poll(() => browser.press("End").then(local)).toBe("");
    await editor.close();
  });

  test("each notch of a real wheel is one for the application", async () => {
    await container.sh("xev -name Wheel -geometry 1100x750 -event button >/tmp/events 2>&1 </dev/null &");
    await container.until("xdotool getactivewindow getwindowname | grep Wheel");
    const pressed = async () =>
      (await container.sh("grep -A2 ButtonPress /tmp/events || true")).match(/(?<=button )\d/g)?.join("");
    let expected = "";
    for (const wheelButton of ["5", "4", "7", "6"]) {
      // Only a notch that comes alone tells the page how many lines Firefox gives one; sideways it has fewer.
      for (const notches of [1, 12]) {
        await browser.xdotool("click", "--repeat", String(notches), "--delay", "2", wheelButton);
        expected += wheelButton.repeat(notches);
        await expect.poll(pressed).toBe(expected);
      }
    }
    await container.sh("pkill xev");
  });

  test("megabytes of text, and PNG images, cross both ways", async () => {
    const remote = clipboardOf(container);
    await browser.copy(LARGE_TEXT);
    await browser.press("ctrl+v");
    await expect.poll(async () => digest(await remote.read())).toBe(digest(LARGE_TEXT));
    await browser.copy(picture(1), "image/png");
    await browser.press("ctrl+v");
    await expect.poll(async () => pixelsOf(await remote.read("image/png"))).toBe(pixelsOf(picture(1)));

    await container.put({ "/tmp/text": `${LARGE_TEXT}!`, "/tmp/image": picture(2) });
    await openCopier(container, "xclip -sel c /tmp/text", "xclip -sel c -t image/png /tmp/image");
    await browser.press("Return");
    await expect.poll(async () => digest(await browser.pasted())).toBe(digest(`${LARGE_TEXT}!`));
    // On plain HTTP, an image goes through the panel's box.
    if (!isSecure) return;
    await browser.press("Return");
    await expect.poll(async () => pixelsOf(await browser.pasted("image/png"))).toBe(pixelsOf(picture(2)));
  });

  test("Ctrl+W asks before it closes the tab", async () => {
    const editor = await openEditor(container, "xterm");
    await browser.xdotool("key", "a", "ctrl+w");
    const keepsTyping = async () => {
      await browser.xdotool("key", "Escape", "b");
      return container.sh("cat $(ls -t /tmp/text-* | head -1)");
    };
    await expect.poll(keepsTyping).toMatch(/^a.*b.*b.*b/);
    await editor.close();
  });
});
