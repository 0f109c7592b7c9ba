import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Connection } from "../../packages/container/x-client/src/connection.ts";
import { dragOnto } from "../../packages/features/drop/src/server/drag.ts";
import { Source } from "../../packages/features/drop/src/server/source.ts";
import { findTarget } from "../../packages/features/drop/src/server/target.ts";
import { uriList } from "../../packages/features/drop/src/server/uri-list.ts";
import { LOGIN, logIn } from "../access/clients.ts";
import { drop } from "../features/pages.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { activeTitle, launch } from "../page/editors.ts";
import { button, connect, expectAccessible } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { startXvfb } from "../support/vnc-viewer.ts";
import { joinAsPage } from "../viewer/page-client.ts";
import { LOCKED_DOWN } from "./channel.ts";

const local = mkdtempSync(`${tmpdir()}/drop-`);
atEnd(() => rmSync(local, { recursive: true }));

function localFile(path, content = path) {
  mkdirSync(dirname(`${local}/${path}`), { recursive: true });
  writeFileSync(`${local}/${path}`, content);
  return `${local}/${path}`;
}

const keep = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
const complaint = (page) => page.getByText("Open what you dropped from");

/** A window that notes the point and the paths of each drop. */
const RECORDER = `
import gi, json
gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, GLib, Gtk
def note(window, context, x, y, data, info, time):
    paths = [GLib.filename_from_uri(uri)[0] for uri in data.get_uris()]
    with open("/tmp/drops", "a") as file: print(json.dumps({"x": x, "y": y, "paths": paths}), file=file)
window = Gtk.Window(title="Recorder")
window.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
window.drag_dest_add_uri_targets()
window.connect("drag-data-received", note)
window.show()
Gtk.main()
`;

async function startRecorder({ env, ...options } = {}) {
  const container = await readyContainer({
    app: "touch /tmp/drops; exec python3 /recorder.py",
    files: { "/recorder.py": RECORDER },
    env: { WEB_FILE_MANAGER: 1, LANG: "C.UTF-8", APP_NAME: "Catcher", ...env },
    ...options,
  });
  onTestFinished(() => container.remove());
  await container.until("xdotool getactivewindow getwindowname | grep Recorder");
  const drops = async () => JSON.parse(`[${(await container.sh("cat /tmp/drops")).replaceAll("\n", ",")}]`);
  return { container, drops };
}

async function withProgram(container, command, title) {
  const pid = await launch(container, command);
  onTestFinished(() => container.exec(`kill -9 ${pid}`));
  await expect.poll(() => activeTitle(container), { timeout: 90_000 }).toMatch(title);
}

describe("editors", () => {
  let container;
  beforeAll(async () => {
    container = await readyContainer({ env: { WEB_FILE_MANAGER: 1, LANG: "C.UTF-8" } });
    return () => container.remove();
  });

  test.each([
    ["GTK 3", "mousepad --disable-server", /Mousepad/],
    ["GTK 4", "gnome-text-editor --standalone", /Text Editor/],
    ["Qt", "featherpad --standalone", /Untitled/],
  ])("one of %s opens a dropped file", async (toolkit, command, title) => {
    const page = await connect(container.url);
    await withProgram(container, command, title);
    const name = `${toolkit} café 你好 #1 50%.txt`;
    await drop(page, [localFile(name, "Dropped text")]);
    await expect.poll(() => activeTitle(container)).toContain(name);
    await keep(page, toolkit);
    expect(await complaint(page).count()).toBe(0);
  });

  test("xterm takes no drops, and the page says where the file is", async () => {
    const page = await connect(container.url);
    await withProgram(container, "xterm -T Plain -e cat", /Plain/);
    await drop(page, [localFile("for xterm")]);
    await page.getByText("takes no dropped files there. Open what you dropped from /config.").waitFor();
    await expectAccessible(page, "drop-refused");
    expect(await container.sh("cat '/config/for xterm'")).toBe("for xterm");
  });
});

test("files and folders land at the point of a scaled picture, and never in a window that came later", async () => {
  const { container, drops } = await startRecorder({ env: { DISPLAY_WIDTH: 1600, DISPLAY_HEIGHT: 800 } });
  // Half the size, with a band of 100 pixels above it.
  const page = await connect(`${container.url}?resize=scale`, { viewport: { width: 800, height: 600 } });
  localFile("album/deep/inner");
  await drop(page, [localFile("a b"), `${local}/album`, localFile("ü\n.txt")], [600, 250]);
  await expect.poll(drops).toEqual([{ x: 1200, y: 300, paths: ["/config/a b", "/config/album", "/config/ü\n.txt"] }]);

  await drop(page, [localFile("a b"), localFile("new")], [400, 300]);
  await button(page, "Skip").click();
  await expect.poll(async () => (await drops())[1]?.paths).toEqual(["/config/new"]);

  // The question holds the upload up.
  await drop(page, [localFile("a b")], [400, 300]);
  await button(page, "Replace").waitFor();
  await withProgram(container, "mousepad --disable-server", /Mousepad/);
  await container.sh("wmctrl -r :ACTIVE: -b add,fullscreen");
  await container.until("xdotool getactivewindow getwindowgeometry | grep 1600x800");
  await button(page, "Replace").click();
  await page.getByText("has moved, closed or been covered").waitFor();
  expect(await activeTitle(container)).not.toContain("a b");

  await container.sh("pkill -STOP mousepad");
  await drop(page, [localFile("unheard")], [400, 300]);
  await page.getByText("The application did not answer the drop.").waitFor();
  expect(await drops()).toHaveLength(2);
});

test("locked down, only allowed paths are handed over, within limits", async () => {
  const env = { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1, WEB_FILE_MANAGER_DENIED_PATHS: "/config/private" };
  const { container, drops } = await startRecorder({ ...LOCKED_DOWN, env });
  await container.sh("cd /config; touch private open guest; ln -s /etc/passwd link");
  const { cookie } = await logIn(container.url);
  const owner = await joinAsPage(container.url, { headers: { cookie } });
  const { window } = await owner.ask({ type: "dropAim", x: 50, y: 60 });
  const failureOf = async (paths, more) => {
    const { failure, error } = await owner.ask(
      { type: "drop", window, x: 50, y: 60, ...more },
      Buffer.from(JSON.stringify(paths)),
    );
    return failure ?? error;
  };

  const bad = ["/etc/passwd", "/config/link", "/config/private", "/config/webauth-htpasswd", "/config/../etc", "open"];
  for (const path of [...bad, "/config/missing", 7]) expect(await failureOf(["/config/open", path])).toBe("forbidden");
  expect(await failureOf([])).toBe("forbidden");
  expect(await failureOf(Array(1001).fill("/config/open"))).toBe("tooMany");
  expect(await failureOf(["/config/open"], { x: -1 })).toContain("malformed");
  expect(await failureOf(Array(1000).fill("/config/open"))).toBeUndefined();
  await expect.poll(drops).toEqual([{ x: 50, y: 60, paths: Array(1000).fill("/config/open") }]);
});

/** Makes our own source of drags work on a screen of this machine. */
async function connectTo(display) {
  vi.stubEnv("DISPLAY", display);
  const x = await Connection.open(display);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    x.client.terminate();
  });
  return x;
}

test.each(["Firefox", "Chromium"])("a drop on a real window of %s reaches the application", async (name) => {
  const { container, drops } = await startRecorder({ env: { WEB_PANEL: 0 } });
  const browser = await startDesktopBrowser(name, `${container.url}?resize=remote`, "Catcher");
  onTestFinished(() => browser.close());
  await container.until("xdotool getdisplaygeometry | grep -E '^(10..|1100) '");
  const x = await connectTo(String(await browser.run("printenv", "DISPLAY")).trim());
  const point = { x: 600, y: 500 };
  await browser.xdotool("mousemove", "600", "500");
  const target = await findTarget(x, point);
  const source = await Source.open(target, uriList([Buffer.from(localFile(`from ${name} é.txt`))]));
  await dragOnto(source, target.version, point);
  await expect.poll(drops).toMatchObject([{ x: expect.closeTo(600, -2), paths: [`/config/from ${name} é.txt`] }]);
  source.retire();
});

test("a window's proxy and version are honoured, and a proxy that is left over is not", async () => {
  const x = await connectTo((await startXvfb()).DISPLAY);
  await x.learnAtoms("XdndAware", "XdndProxy", "WINDOW");
  const [window, proxy] = [x.createWindow(), x.createWindow()];
  x.client.MapWindow(window);
  const after = (owner, property, value) => {
    const type = x.atom(property === "XdndProxy" ? "WINDOW" : "ATOM");
    x.client.ChangeProperty(0, owner, x.atom(property), type, 32, [value]);
    return findTarget(x, { x: 0, y: 0 });
  };
  expect(await after(window, "XdndAware", 2)).toBeUndefined();
  expect(await after(window, "XdndAware", 9)).toEqual({ window, recipient: window, version: 5 });
  await after(proxy, "XdndAware", 4);
  expect(await after(window, "XdndProxy", proxy)).toEqual({ window, recipient: window, version: 5 });
  expect(await after(proxy, "XdndProxy", proxy)).toEqual({ window, recipient: proxy, version: 4 });
  x.client.DestroyWindow(proxy);
  expect(await findTarget(x, { x: 0, y: 0 })).toEqual({ window, recipient: window, version: 5 });
});

describe("browsers in the container", () => {
  /** Only its right half attaches files. */
  const FORM = `<!doctype html><meta charset="utf-8"><title>Form</title>
    <input type="file" multiple style="position: fixed; inset: 0 0 0 50%; width: 50%; height: 100%; background: #cde"
      onchange="Promise.all([...files].map(async (file) => file.name + '=' + await file.text()))
        .then((all) => document.title = 'Attached ' + all.join())">
    <script>onload = () => requestAnimationFrame(() => setTimeout(() => document.title = "Drawn"))</script>`;
  const PREFERENCES = {
    "browser.aboutwelcome.enabled": false,
    "browser.preonboarding.enabled": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "termsofuse.bypassNotification": true,
    // Whatever it wants to fetch goes to a closed port in the container.
    "network.proxy.type": 1,
    ...{ "network.proxy.http": "127.0.0.1", "network.proxy.http_port": 1 },
    ...{ "network.proxy.ssl": "127.0.0.1", "network.proxy.ssl_port": 1 },
    ...{ "network.proxy.failover_direct": false, "network.proxy.allow_bypass": false, "network.trr.mode": 5 },
    ...{ "network.captive-portal-service.enabled": false, "network.connectivity-service.enabled": false },
  };
  const preferences = Object.entries(PREFERENCES).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
  let image;
  beforeAll(async () => {
    image = await buildWithPackages("chromium firefox-esr fonts-dejavu-core xdotool", `${repository}:browsers`);
  });

  test.each([
    ["Firefox", "mkdir /tmp/profile; cp /user.js /tmp/profile; exec firefox-esr --profile /tmp/profile"],
    ["Chromium", "exec chromium --no-sandbox --test-type --no-first-run --disable-gpu --proxy-server=127.0.0.1:1"],
  ])("%s attaches dropped files", async (name, command) => {
    const container = await readyContainer({
      image,
      app: `${command} file:///form.html`,
      files: { "/form.html": FORM, "/user.js": preferences.join("\n") },
      env: { WEB_FILE_MANAGER: 1, LANG: "C.UTF-8" },
      host: { ShmSize: 2 ** 28, Dns: ["127.0.0.1"] },
    });
    onTestFinished(() => container.remove());
    const page = await connect(container.url);
    await expect.poll(() => activeTitle(container), { timeout: 90_000 }).toContain("Drawn");
    await page.mouse.move(100, 600);
    await drop(page, [localFile("é 1.txt", "one"), localFile("2.txt", "two")], [750, 400]);
    await expect.poll(() => activeTitle(container)).toContain("Attached é 1.txt=one,2.txt=two");
    await keep(page, `attached-in-${name}`);
    expect(await complaint(page).count()).toBe(0);
  });
});
