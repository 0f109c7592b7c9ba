import { beforeAll, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { READ_HELD } from "../viewer/support.ts";
import { openEditor, TOOLKITS } from "./editors.ts";
import { button, connect, expectAccessible, openPanel } from "./pages.ts";

let container;

beforeAll(async () => {
  container = await readyContainer({ env: { DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700 } });
});

async function startEditing(toolkit, options) {
  const page = await connect(container.url, options);
  const editor = await openEditor(container, toolkit, (keys) => page.keyboard.press(keys));
  const devtools = await page.context().newCDPSession(page);
  const key = async (event) => {
    await devtools.send("Input.dispatchKeyEvent", { type: event.text ? "keyDown" : "rawKeyDown", ...event });
    await devtools.send("Input.dispatchKeyEvent", { type: "keyUp", ...event });
  };
  /** As the system's input method does it: each key goes to the method, which changes the draft. */
  const draft = async (...drafts) => {
    for (const text of drafts) {
      await key({ key: "Process", code: "KeyN", windowsVirtualKeyCode: 229 });
      await devtools.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    }
  };
  return { page, editor, key, draft, commit: (text) => devtools.send("Input.insertText", { text }) };
}

test.each(TOOLKITS)(
  "composed text reaches %s once, as committed, also after hundreds of characters",
  async (toolkit) => {
    const { page, editor, key, draft, commit } = await startEditing(toolkit);
    await page.keyboard.type("a ");
    await draft("n", "ni", "nihao");
    expect(await page.locator(".draft").textContent()).toBe("nihao");
    await commit("你好");
    await draft("に", "にほんご");
    await commit("日本語");
    await draft("ㅎ", "하", "한");
    await commit("한");
    await draft("ㄱ", "글");
    await commit("글");
    await draft("given up", "");
    await key({ key: "Dead", code: "Equal" });
    await key({ key: "é", code: "KeyE", text: "é" });
    await page.keyboard.down("AltGraph");
    await key({ key: "@", code: "KeyQ", text: "@" });
    await key({ key: "€", code: "KeyE", text: "€" });
    await page.keyboard.up("AltGraph");
    await commit("😀👍🏽Ωß");
    const many = String.fromCodePoint(...Array.from({ length: 250 }, (_, index) => 0x4e00 + index));
    await commit(many);
    await page.keyboard.type(" z");
    await commit("你好");
    await editor.expectText(`a 你好日本語한글é@€😀👍🏽Ωß${many} z你好`);
    await editor.close();
  },
);

test("an on-screen keyboard that sends no key codes types, corrects and deletes", async () => {
  const { page, editor, key, draft, commit } = await startEditing("GTK");
  const unidentified = () => key({ key: "Unidentified", windowsVirtualKeyCode: 229 });
  const backspace = async () => {
    await unidentified();
    await page.evaluate(() => document.execCommand("delete"));
  };
  await page.keyboard.type("xy");
  await backspace();
  await draft("t", "te", "teh");
  await commit("teh");
  await page.locator(".sink").evaluate((sink) => sink.setSelectionRange(sink.value.length - 3, sink.value.length));
  await commit("the end\n");
  await commit("😀!");
  await backspace();
  await backspace();
  await commit(".");
  await editor.expectText("xthe end\n.");

  // Ctrl+A on a Russian layout.
  await page.keyboard.down("Control");
  await key({ key: "ф", code: "KeyA", modifiers: 2 });
  await page.keyboard.up("Control");
  await key({ key: "Ж", code: "Semicolon", text: "Ж" });
  await editor.expectText("Ж");
  await editor.close();
});

test("the row of special keys holds modifiers for one key, and view-only sends nothing", async () => {
  const page = await connect(container.url);
  await container.sh("xev -event keyboard >/tmp/keys 2>&1 </dev/null & xdotool search --sync --name 'Event Tester'");
  await container.until("xdotool getactivewindow getwindowname | grep 'Event Tester'");
  await openPanel(page, "Special keys");
  for (const name of ["Tab", "Esc", "Left", "Ctrl", "Super"]) await button(page, name).click();
  await page.keyboard.type("ab");
  await button(page, "Alt").click();
  await button(page, "Tab").click();
  await button(page, "Ctrl-Alt-Del").click();

  await openPanel(page, "Settings");
  await page.getByLabel("View only").check();
  await page.keyboard.press("Escape");
  await page.keyboard.type("n");
  await openPanel(page);
  await page.getByLabel("View only").uncheck();
  await page.keyboard.press("Escape");
  await page.keyboard.type("z");

  const log = await container.until("grep -q 'keysym 0x7a' /tmp/keys && cat /tmp/keys");
  const presses = [...log.matchAll(/KeyPress.*?state (\w+).*?keysym \w+, (\w+)/gs)].map(([, state, name]) => [
    name,
    +state,
  ]);
  const [control, alt, meta] = [4, 8, 64];
  expect(presses.filter(([name]) => !name.endsWith("_L"))).toEqual([
    ["Tab", 0],
    ["Escape", 0],
    ["Left", 0],
    ["a", control | meta],
    ["b", 0],
    ["Tab", alt],
    ["Delete", control | alt],
    ["z", 0],
  ]);
  await container.sh("pkill xev");
});

test("Caps Lock that someone has left on changes neither text nor a phone's shortcut", async () => {
  const { page, editor, commit } = await startEditing("GTK");
  await openPanel(page, "Special keys");
  await container.sh("xdotool key Caps_Lock");
  await commit("привет čšž");
  await container.sh("xdotool key Caps_Lock");
  await button(page, "Ctrl").click();
  await commit("s");
  await expect.poll(() => container.sh("cat $(ls -t /tmp/text-* | head -1)")).toBe("привет čšž");
  await editor.close();
});

test("under the user's own Caps Lock, a mnemonic gets no Shift, and the lock goes off with the user's", async () => {
  const page = await connect(container.url);
  await container.sh("xev -event keyboard >/tmp/locks 2>&1 </dev/null & xdotool search --sync --name 'Event Tester'");
  await container.until("xdotool getactivewindow getwindowname | grep 'Event Tester'");
  await page.locator(".sink").evaluate((sink) => {
    for (const key of ["С", "Ա", "CapsLock"]) {
      for (const type of ["keydown", "keyup"])
        sink.dispatchEvent(new KeyboardEvent(type, { key, code: "KeyC", modifierCapsLock: true }));
    }
  });
  const log = await container.until("[ $(grep -c Caps_Lock /tmp/locks) = 2 ] && cat /tmp/locks");
  const [shift, lock] = [1, 2];
  expect(/state (\w+), keycode \d+ \(keysym \w+, Cyrillic_ES/.exec(log)[1] & (shift | lock)).toBe(lock);
  expect((await container.sh(["python3", "-c", READ_HELD])) & lock).toBe(0);
  await container.sh("pkill xev");
});

test("text waits for an application that is busy, and the page says so", async () => {
  const { page, editor, commit } = await startEditing("GTK");
  const alphabet = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя";
  await container.sh("pkill -STOP mousepad");
  await commit(alphabet);
  await page.keyboard.type("a");
  await page.getByText("Your input is not arriving").waitFor();
  await container.sh("pkill -CONT mousepad");
  await editor.expectText(`${alphabet}a`);
  await page.getByText("Your input is not arriving").waitFor({ state: "detached" });
  await editor.close();
});

test("on a link that falls silent, the page says so, and what is typed arrives or is reported", async () => {
  const link = await slowLink(container.port(5800));
  const page = await connect(link.url);
  const editor = await openEditor(container, "xterm");
  await page.keyboard.type("a");
  await editor.expectText("a");
  link.stall();
  await page.keyboard.type("bc");
  await page.getByText("Your input is not arriving").waitFor();
  await expectAccessible(page, "silent-link");
  link.resume();
  await editor.expectText("abc");
  await page.getByText("Your input is not arriving").waitFor({ state: "detached" });

  link.stall();
  await page.keyboard.type("lost");
  await container.sh("svc restart web");
  link.resume();
  await page.getByText("Check that what you typed last has arrived").waitFor();
  await editor.close();
});

test("the browser asks before it closes the tab of a user who is at work, as at Ctrl+W, and of no other", async () => {
  const page = await connect(container.url);
  const devtools = await page.context().newCDPSession(page);
  await page.keyboard.press("End");
  await page.keyboard.down("Control");
  const asked = page.waitForEvent("dialog");
  await devtools.send("Page.close");
  expect((await asked).type()).toBe("beforeunload");
  await (await asked).dismiss();

  await page.keyboard.up("Control");
  await page.mouse.move(500, 5);
  await page.mouse.move(500, -5);
  page.on("dialog", () => {});
  await Promise.all([page.waitForEvent("close"), devtools.send("Page.close").catch(() => {})]);
});
