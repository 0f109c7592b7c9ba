import { beforeAll, describe, expect, test } from "vitest";
import { ask, LOGIN, logIn } from "../access/clients.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { launch } from "../page/editors.ts";
import { connect, screenSize } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages, repository } from "../support/images.ts";

const AUTO = { DISPLAY_SCALE: "auto", DISPLAY_WIDTH: 900, DISPLAY_HEIGHT: 600 };
const DENSE = { deviceScaleFactor: 2 };
const NO_MAIN_WINDOW = { "/etc/openbox/main-window-selection.xml": "<Class>none</Class>" };
const TELL_BY_TITLE = {
  "/tell.html":
    "<script>setInterval(() => document.title = ['seen', outerWidth, devicePixelRatio, ''].join(':'), 99)</script>",
};
const OTHERS = "chromium firefox-esr fonts-dejavu-core jedit juffed mousepad tk wmctrl x11-utils xdotool xsettingsd";

const dpi = (container) => container.sh("xrdb -query | awk '/^Xft.dpi/ { dpi = $2 } END { print dpi ? dpi : 96 }'");
const expectDesktop = (container, size, dots) =>
  expect.poll(async () => [await screenSize(container), Number(await dpi(container))]).toEqual([size, dots]);
const windowOf = (container, name) => container.until(`wmctrl -lx | grep -i -m1 '${name}' | cut -d' ' -f1 | grep .`);
/** It grows only if the program itself has laid the window out again. */
const leastHeight = async (container, window) =>
  Number(await container.until(`xprop -id ${window} WM_NORMAL_HINTS | awk '/minimum size/ { print $NF }' | grep .`));
const near = (wanted) => expect.toSatisfy((value) => Math.abs(value / wanted - 1) < 0.15, `about ${wanted}`);

const pointerHeight = (page) =>
  page.locator(".screen canvas").evaluate(async ({ style }) => {
    const image = Object.assign(new Image(), { src: style.cursor.split('"')[1] });
    return image.decode().then(
      () => image.height,
      () => 0,
    );
  });

/** As when its window has moved to another monitor. */
async function setPixelRatio(page, deviceScaleFactor) {
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setDeviceMetricsOverride", {
    ...page.viewportSize(),
    deviceScaleFactor,
    mobile: false,
  });
  // An emulated ratio reaches media queries only with their next change.
  for (const media of ["screen", ""]) await session.send("Emulation.setEmulatedMedia", { media });
}

test("GTK 3, GTK 4, Qt 6 and the frames follow the viewer, locked down, also after the web server's restart", async () => {
  const container = await readyContainer({
    app: "featherpad & gnome-text-editor & exec mousepad",
    user: "4321:4321",
    env: { ...AUTO, DARK_MODE: 1 },
    files: NO_MAIN_WINDOW,
    host: { ReadonlyRootfs: true, CapDrop: ["ALL"], Tmpfs: { "/tmp": "noexec", "/config": "uid=4321,gid=4321" } },
  });
  const windows = [];
  for (const name of ["mousepad", "gnome-text-editor", "featherpad"]) windows.push(await windowOf(container, name));
  const measure = () =>
    Promise.all([
      ...windows.map((window) => leastHeight(container, window)),
      ...windows.map((window) => container.sh(`xwininfo -id ${window} | awk '/Width:/ { print $2 }'`).then(Number)),
      container.sh(`xprop -id ${windows[0]} _NET_FRAME_EXTENTS | cut -d, -f3`).then(Number),
    ]);
  for (const window of windows) await container.sh(`wmctrl -ir ${window} -e 0,100,100,450,300`);
  await expect.poll(async () => (await measure()).slice(3, 6)).toEqual([450, 450, 450]);
  const usual = await measure();
  const expectScale = (scale) => expect.poll(measure).toEqual(usual.map((length) => near(length * scale)));

  const page = await connect(container.url, DENSE);
  await expectDesktop(container, "2000 1400", 192);
  await expectScale(2);
  await setPixelRatio(page, 1);
  await expectDesktop(container, "1000 700", 96);
  await expectScale(1);

  const from = container.log.length;
  await container.sh("kill -KILL $(pgrep -x web)");
  await container.waitForLog("Listening for HTTP", from);
  await setPixelRatio(page, 2);
  await expectDesktop(container, "2000 1400", 192);
  await expectScale(2);

  await page.close();
  await expectDesktop(container, "900 600", 96);
  await container.remove();
});

test("the scale is that of the viewer who has the size, never a guest's, and 1 while xterm is open", async () => {
  const env = { ...AUTO, ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 };
  const container = await readyContainer({ app: "exec featherpad", env });
  await windowOf(container, "featherpad");
  const { cookie } = await logIn(container.url);
  const cookies = cookie
    .split("; ")
    .map((pair) => ({ ...pair.match(/(?<name>.*?)=(?<value>.*)/).groups, url: container.url }));
  const prepare = (page) => page.context().addCookies(cookies);
  const first = await connect(container.url, { ...DENSE, prepare });
  await expectDesktop(container, "2000 1400", 192);
  // The browser draws the pointer in CSS pixels, so that must not grow. This program starts at the larger scale.
  const gtk = await launch(container, "mousepad");
  await windowOf(container, "mousepad");
  await first.mouse.move(500, 350);
  await expect.poll(() => pointerHeight(first)).toSatisfy((height) => height > 8 && height <= 24);
  // GTK takes only whole numbers.
  const second = await connect(container.url, {
    deviceScaleFactor: 1.5,
    viewport: { width: 900, height: 700 },
    prepare,
  });
  await expectDesktop(container, "1800 1400", 192);
  await container.sh(`kill ${gtk}`);
  await expectDesktop(container, "1350 1050", 144);

  const { text } = await ask(container.url, "/sharing/links", {
    method: "POST",
    headers: { cookie, "content-type": "application/json" },
    body: JSON.stringify({ access: "view", seconds: 600 }),
  });
  await connect(container.url + JSON.parse(text).path, { deviceScaleFactor: 3 });
  const xterm = await launch(container, "xterm");
  await expectDesktop(container, "900 700", 96);
  await container.sh(`kill ${xterm}`);
  await expectDesktop(container, "1350 1050", 144);
  await second.close();
  await expectDesktop(container, "2000 1400", 192);

  // This page no longer resizes the screen, so the server must.
  await first.setViewportSize({ width: 600, height: 700 });
  await launch(container, "xterm");
  await expect
    .poll(async () => [await dpi(container), (await screenSize(container)).split(" ")[1]])
    .toEqual(["96", "700"]);
  await container.remove();
});

test("Firefox's pixel ratio is followed, and so is its zoom", async () => {
  const container = await readyContainer({ app: "exec featherpad", env: { ...AUTO, APP_NAME: "Dense", WEB_PANEL: 0 } });
  const usual = await leastHeight(container, await windowOf(container, "featherpad"));
  const preferences = { "layout.css.devPixelsPerPx": "2" };
  const browser = await startDesktopBrowser("Firefox", `${container.url}?resize=remote`, "Dense", { preferences });
  const state = async () => [await dpi(container), Number((await screenSize(container)).split(" ")[0])];
  await expect.poll(state).toEqual(["192", near(1100)]);
  await expect
    .poll(async () => leastHeight(container, await windowOf(container, "featherpad")))
    .toEqual(near(2 * usual));
  // The page gives these keys to the application, and the address bar does not.
  await browser.xdotool("mousemove", "550", "130", "click", "1", "key", "ctrl+minus");
  await expect.poll(state).toEqual([expect.stringMatching(/^17\d$/), near(1100)]);
  await browser.close();
  await container.remove();
});

test("a program that has switched its toolkit's scaling off does not stay tiny", async () => {
  const program = `import os; os.environ["GDK_SCALE"] = "1"
import gi; gi.require_version("Gtk", "3.0")
from gi.repository import Gtk
Gtk.Window(title="stubborn", child=Gtk.DrawingArea(width_request=300, height_request=200)).show_all(); Gtk.main()`;
  const container = await readyContainer({ app: "exec python3 /a.py", env: AUTO, files: { "/a.py": program } });
  await windowOf(container, "stubborn");
  await connect(container.url, DENSE);
  await expectDesktop(container, "2000 1400", 192);
  await expectDesktop(container, "1000 700", 96);
  await container.remove();
});

describe("with more toolkits", () => {
  const image = `${repository}:toolkits`;
  beforeAll(() => buildWithPackages(OTHERS, image));

  test.each([
    ["Firefox", "firefox-esr --offline"],
    ["Chromium", "chromium --no-sandbox --no-first-run --disable-gpu --proxy-server=127.0.0.1:1"],
  ])("%s, as the application, lays its page out for the viewer's window", async (_name, command) => {
    const container = await readyContainer({
      image,
      app: `exec ${command} file:///tell.html`,
      env: AUTO,
      files: TELL_BY_TITLE,
      host: { ShmSize: 2 ** 29 },
    });
    await windowOf(container, "seen:900:1:");
    const page = await connect(container.url, DENSE);
    await windowOf(container, "seen:1000:2:");
    await setPixelRatio(page, 1.5);
    await windowOf(container, "seen:1000:1.5:");
    await container.remove();
  });

  test("an application that starts after the viewer has come is scaled too", async () => {
    const container = await readyContainer({
      image,
      app: "exec firefox-esr --offline file:///tell.html",
      env: { ...AUTO, APP_START_ON_CONNECT: 1 },
      files: TELL_BY_TITLE,
      host: { ShmSize: 2 ** 29 },
    });
    await connect(container.url, DENSE);
    await windowOf(container, "seen:1000:2:");
    await container.remove();
  });

  test("Qt 5, Tk, Java and another manager of XSETTINGS each bring the scale back to 1", async () => {
    const files = { "/xsettings": "Net/DoubleClickTime 300\n", "/a.tcl": "pack [label .label -text Tk]" };
    const container = await readyContainer({ image, app: "exec mousepad", env: AUTO, files });
    await connect(container.url, DENSE);
    for (const command of ["juffed", "wish /a.tcl", "jedit -nosplash", "xsettingsd -c /xsettings"]) {
      await expectDesktop(container, "2000 1400", 192);
      const pid = await launch(container, command);
      await expectDesktop(container, "1000 700", 96);
      await container.sh(`kill -KILL ${pid}`);
    }
    await container.waitForLog("Another program manages XSETTINGS");
    await container.remove();
  });
});
