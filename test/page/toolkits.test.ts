import { expect, test } from "vitest";
import { screenColour, screenShares } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { activeTitle, launch } from "./editors.ts";
import { connect, screenSize } from "./pages.ts";

const POPUPS = "xwininfo -root -children | awk '/gnome-text-editor/ { print $1 }' | xargs -n 1 xwininfo -id";

test("GTK 4's menus leave nothing black, and Ctrl+S saves", async () => {
  const container = await readyContainer({ app: "exec gnome-text-editor" });
  const page = await connect(`${container.url}?resize=remote`);
  await expect.poll(() => screenColour(page), { timeout: 60_000 }).toBe("255,255,255");
  await page.mouse.click(500, 300);
  await page.keyboard.type("café");
  for (const open of [() => page.keyboard.press("F10"), () => page.mouse.click(300, 200, { button: "right" })]) {
    await open();
    await container.until(`${POPUPS} | grep IsViewable`);
    await page.keyboard.press("Escape");
    await container.until(`! ${POPUPS} | grep IsViewable`);
  }
  await page.keyboard.press("Control+s");
  await expect.poll(() => activeTitle(container)).toBe("Save a File");
  await page.keyboard.press("Enter");
  expect(await container.until("grep . /config/café.txt")).toBe("café");
  await expect.poll(() => activeTitle(container)).toContain("café.txt");
  expect((await screenShares(page)).black).toBeLessThan(0.01);
});

test("DARK_MODE reaches libadwaita, GTK 3, Qt and whatever asks the portal", async () => {
  const container = await readyContainer({
    app: "env >/tmp/environment; mousepad & featherpad & exec gnome-text-editor",
    env: { DARK_MODE: "1", XDG_CONFIG_DIRS: "/etc/mine" },
    files: { "/etc/openbox/main-window-selection.xml": "<Type>normal</Type>" },
  });
  const page = await connect(`${container.url}?resize=remote`);
  const isDarkGrey = (colour) => colour.split(",").every((value) => value > 20 && value < 80);
  for (const name of ["gnome-text-editor", "mousepad", "featherpad"]) {
    await container.until(`xdotool search --onlyvisible --class ${name}`);
  }
  for (const name of ["featherpad", "mousepad", "gnome-text-editor"]) {
    await container.sh(`xdotool search --onlyvisible --class ${name} windowactivate --sync`);
    // FeatherPad's text has colours of its own, so it is seen by its menu bar alone.
    await expect.poll(async () => (await screenShares(page)).dark > 0.9).toBe(name !== "featherpad");
    await expect.poll(() => screenColour(page, 0.7, 0.015)).toSatisfy(isDarkGrey);
  }
  // libadwaita's own colour for text, which GTK's dark theme does not have.
  await expect.poll(() => screenColour(page)).toBe("29,29,32");

  const read = (key) =>
    container.exec(
      `. /root/.docker_rc; dbus-send --print-reply --dest=org.freedesktop.portal.Desktop /org/freedesktop/portal/desktop \
       org.freedesktop.portal.Settings.Read string:org.freedesktop.appearance string:${key}`,
    );
  expect((await read("color-scheme")).stdout).toMatch(/variant +variant +uint32 1/);
  expect((await read("constructor")).stderr).toContain("org.freedesktop.portal.Error.NotFound");
  expect(await container.sh("cat /tmp/environment")).toMatch(/^XDG_CONFIG_DIRS=.*:\/etc\/mine$/m);
});

test("a window that cannot be made to fit gets a larger screen, scaled down, for as long as it is there", async () => {
  const container = await readyContainer({
    app: "exec xterm",
    files: { "/etc/openbox/main-window-selection.xml": "<Class>XTerm</Class>" },
  });
  await connect(container.url, { viewport: { width: 800, height: 600 } });
  await expect.poll(() => screenSize(container)).toBe("800 600");
  await container.until("xdotool search --onlyvisible --class xterm");
  const pid = await launch(container, "xlogo -xrm '*minWidth: 1198' -xrm '*minHeight: 300'");
  await expect.poll(() => screenSize(container)).toBe("1200 900");
  await container.sh(`kill ${pid}`);
  await expect.poll(() => screenSize(container)).toBe("800 600");
});

test("the backdrop stays behind the application when the window manager starts after it", async () => {
  const container = await readyContainer({ app: "exec xterm -bg '#204060'" });
  const page = await connect(container.url);
  await container.until("xdotool getactivewindow");
  await container.sh("svc restart openbox");
  await launch(container, "xterm -T later -bg '#602040' -geometry 150x45+0+0");
  await expect.poll(() => screenColour(page, 0.3, 0.3)).toBe("96,32,64");
  await expect.poll(() => screenColour(page, 0.99, 0.99)).toBe("32,64,96");
});
