import { expect, test } from "vitest";
import { status } from "../init/support.ts";
import { CLOSED, readyContainer } from "../support/container.ts";
import { findClipped, findCovered, inEachWindow } from "./geometry.ts";
import { button, connect, expectAccessible, openPanel, PHONE } from "./pages.ts";

// Not the active window: Openbox goes on naming the last one, whose id the next launch has before it shows.
const hasWindow = (container, title) => container.until(`xdotool getwindowfocus getwindowname | grep -F '${title}'`);

test("the file manager opens a file in the running editor, which is back at once after each Ctrl+Q", async () => {
  const version = "1:2.3+dfsg~rc1-4";
  const container = await readyContainer({
    app: 'exec mousepad "$@"',
    env: { APP_NAME: "Notes", APP_VERSION: version, KEEP_APP_RUNNING: 1, WEB_FILE_MANAGER: 1 },
    files: { "/storage/a, b é.txt": "first", "/storage/closed.txt": { mode: 0o600 }, "/storage/inner/x": "" },
  });
  expect(container.log).toContain(`Application Version:   ${version} `);
  expect(await (await fetch(`${container.url}metadata`)).json()).toMatchObject({ applicationVersion: version });
  const page = await connect(container.url, PHONE);
  await openPanel(page);
  await page.getByText(`Notes v${version}`).waitFor();
  await button(page, "Files").click();
  await button(page, "Top folder").click();
  await button(page, "storage").click();
  await button(page, "Open closed.txt in Notes").waitFor();
  expect(await button(page, "Open inner in Notes").count()).toBe(0);
  await expectAccessible(page, "files-with-open");
  await button(page, "Open closed.txt in Notes").press("Enter");
  await page.getByText(/closed.txt.* cannot be opened. The application's user has no permission/).waitFor();
  await button(page, "Open a, b é.txt in Notes").dblclick();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  await hasWindow(container, "a, b é.txt");
  expect(container.log.match(/request to open/g)).toHaveLength(1);

  for (let quits = 1; quits <= 6; quits++) {
    await page.keyboard.press("Control+q");
    await expect.poll(async () => (await status(container, "app")).restarts, { timeout: 30_000 }).toBe(quits);
    await hasWindow(container, "Mousepad");
  }
  expect(container.log).not.toContain("times in a row");
  await container.remove();
});

test("the page offers to start an application that has no window, was stopped, or keeps failing", async () => {
  const container = await readyContainer({
    app: "[ ! -e /tmp/broken ] || exit 1; xterm -T Window; exec sleep infinity",
    env: { ...CLOSED, APP_NAME: "Notes", KEEP_APP_RUNNING: 1, WEB_FILE_MANAGER: 1 },
    files: { "/config/.vncpass_clear": "own\nwatch\n" },
  });
  const page = await connect(`${container.url}#password=own`, PHONE);
  const watcher = await connect(`${container.url}#password=watch`);
  const offers = async (text, label, picture, press = (control) => control.dblclick()) => {
    await page.getByText(text).waitFor({ timeout: 60_000 });
    await expectAccessible(page, picture);
    expect(await findCovered(page)).toEqual([]);
    if (picture === "failing") await container.sh("rm /tmp/broken");
    else {
      await watcher.getByText(/has no open window|has stopped/).waitFor();
      expect(await button(watcher, label).count()).toBe(0);
    }
    await press(button(page, label));
    await hasWindow(container, "Window");
    await page.getByText(text).waitFor({ state: "detached" });
    await page.locator(".sink:focus").waitFor({ state: "attached" });
  };
  await hasWindow(container, "Window");
  await container.sh("wmctrl -c Window");
  await offers("Notes has no open window", "Restart Notes", "no-window");
  expect((await status(container, "app")).restarts).toBe(1);
  await container.sh("svc stop app");
  await offers("Notes has stopped", "Start Notes", "held", async () => {
    expect(await inEachWindow(page, "held", [findCovered, findClipped])).toEqual([]);
    await page.setViewportSize(PHONE.viewport);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
  });

  await container.sh("touch /tmp/broken; svc restart app; true");
  await container.waitForLog("times in a row");
  // Each failure doubles the wait, until it leaves time to look.
  await container.sh("for each in 1 2 3 4 5 6; do svc restart app; sleep 0.2; done; true");
  await offers("Notes keeps stopping", "Start Notes", "failing");

  // This start script takes no files.
  await container.put({ "/config/a.txt": "" });
  await openPanel(page, "Files");
  await button(page, "Download a.txt").waitFor();
  expect(await button(page, "Open a.txt in Notes").count()).toBe(0);
  await container.remove();
});
