import { beforeAll, expect, test } from "vitest";
import { openSocket } from "../access/clients.ts";
import { readyContainer } from "../support/container.ts";
import { button, connect, expectAccessible, openPanel, reaches, screenSize, visit } from "./pages.ts";

const NAME = `</title><script>alert("x")</script> 'Ω' $& \\`;

let container;

beforeAll(async () => {
  container = await readyContainer({
    app: "exec xterm",
    env: { APP_NAME: NAME, APP_VERSION: "1.2", DOCKER_IMAGE_VERSION: "26.1", DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700 },
  });
});

const get = (path, headers = {}) => fetch(new URL(path, container.url), { headers });

test("webdata.json is valid, and is also a read-only file without the token", async () => {
  const file = JSON.parse(await container.sh("cat /tmp/.webdata.json"));
  expect(file).toEqual({
    webUniqueVersion: expect.stringMatching(/^\w+$/),
    applicationName: NAME,
    applicationVersion: "1.2",
    dockerImageVersion: "26.1",
    applicationWindowWidth: 1000,
    applicationWindowHeight: 700,
    displayScale: 1,
    darkMode: false,
    panel: true,
    audioSupport: false,
    webAuthSupport: false,
    fileManager: false,
    notificationSupport: false,
    terminal: false,
    hostClipboardSync: true,
  });
  expect(await container.sh("stat -c %a /tmp/.webdata.json")).toBe("444");
  expect(await (await get("webdata.json")).json()).toMatchObject({ ...file, pageToken: expect.any(String) });
});

test("assets are precompressed and kept for ever, while an edited index.html shows at once", async () => {
  const index = await get("/");
  const script = /"(assets\/main-\w+\.js)"/.exec(await index.text())[1];
  for (const encoding of ["br", "gzip"]) {
    const { headers } = await get(script, { "Accept-Encoding": encoding });
    expect(headers.get("content-encoding")).toBe(encoding);
    expect(headers.get("cache-control")).toContain("immutable");
  }
  const unchanged = { "If-None-Match": index.headers.get("etag") };
  expect((await get("/", unchanged)).status).toBe(304);
  await container.sh(
    "cd /opt/noVNC; sed -i 's/<body>/<body id=edited>/' index.html; touch -d 2000-01-01 index.html; echo hi >own.txt",
  );
  expect(await (await get("/", unchanged)).text()).toContain("<body id=edited>");
  expect(await (await get("own.txt")).text()).toBe("hi\n");

  const missing = await get("assets/gone.js");
  expect([missing.status, missing.headers.get("cache-control")]).toEqual([404, "no-cache"]);
  expect((await get("..%2f..%2fetc%2fpasswd")).status).toBeGreaterThanOrEqual(400);
  for (const icon of ["favicon.ico", "apple-touch-icon.png", "android-chrome-512x512-mask.png"]) {
    expect((await get(icon)).headers.get("content-type")).toMatch(/^image\//);
  }
});

test("the first load is small and all our own, the name stays text, and the page can be installed", async () => {
  const requests = [];
  const notePanelTitle = () =>
    new MutationObserver(() => {
      window.panelTitle ??= document.querySelector(".panel h2")?.textContent;
      window.panelTop ??= document.querySelector(".panel")?.getBoundingClientRect().top;
    }).observe(document, { childList: true, subtree: true });
  const page = await visit(container.url, {
    // What browsers accept on plain HTTP, and the larger of the two.
    extraHTTPHeaders: { "Accept-Encoding": "gzip" },
    prepare: (fresh) => fresh.on("requestfinished", (request) => requests.push(request)).addInitScript(notePanelTitle),
  });
  // It shows itself on a first visit only.
  await expect.poll(() => page.evaluate(() => window.panelTitle)).toBe(NAME);
  // It leaves the application's menu and tools free.
  expect(await page.evaluate(() => window.panelTop)).toBeGreaterThan(80);
  await button(page, "Open the panel").waitFor();
  expect(await page.title()).toBe(NAME);
  const sizes = await Promise.all(requests.map(async (request) => (await request.sizes()).responseBodySize));
  expect(sizes.reduce((sum, size) => sum + size)).toSatisfy((total) => total > 50_000 && total <= 150_000);
  expect(requests.map((request) => request.url()).filter((url) => !url.startsWith(container.url))).toEqual([]);

  await page.reload();
  await reaches(page, "connected");
  await openPanel(page);
  expect(await page.locator(".panel footer p").allTextContents()).toEqual([`${NAME} v1.2`, "Docker Image v26.1"]);

  const { errors, data } = await (await page.context().newCDPSession(page)).send("Page.getAppManifest");
  expect(errors).toEqual([]);
  const manifest = JSON.parse(data);
  expect(manifest).toMatchObject({ name: NAME, start_url: "./", display: "standalone" });
  expect(manifest.icons.map(({ sizes: size }) => size)).toEqual(expect.arrayContaining(["192x192", "512x512"]));
  for (const { src } of manifest.icons) expect((await get(src)).status).toBe(200);
});

test("the page's address for the screen gets the whole handshake without waiting for an answer", async () => {
  let address;
  const prepare = (page) =>
    page.once("websocket", (socket) => {
      address = new URL(socket.url());
    });
  await connect(container.url, { prepare });
  const { socket, wire } = await openSocket(container.url, address.pathname + address.search);
  expect((await wire.read(18)).toString("latin1")).toBe("RFB 003.008\n\x01\x01\0\0\0\0");
  socket.terminate();
});

test("a panel that is closed and opened again during its introduction stays open", async () => {
  const page = await connect(container.url, { prepare: (fresh) => fresh.clock.install() });
  await openPanel(page);
  await page.mouse.move(900, 600);
  await page.evaluate(() => document.activeElement.blur());
  await page.clock.runFor(2500);
  expect(await page.locator(".panel").count()).toBe(1);
});

test("parameters reach the connection: the fragment's, then the query's, then what was chosen", async () => {
  const sockets = [];
  const encodings = new Set();
  const prepare = (page) =>
    page.on("websocket", (socket) => {
      sockets.push(new URL(socket.url()));
      socket.on("framesent", ({ payload }) => {
        const isSetEncodings = Buffer.isBuffer(payload) && payload[0] === 2 && payload.length > 40;
        if (!isSetEncodings) return;
        encodings.clear();
        for (let at = 4; at < payload.length; at += 4) encodings.add(payload.readInt32BE(at));
      });
    });
  const expectLevels = (quality, compression) =>
    expect.poll(() => [encodings.has(quality - 32), encodings.has(compression - 256)]).toEqual([true, true]);

  const page = await connect(`${container.url}?quality=1&compression=7&path=deep/websockify&view_only=no#quality=9`, {
    prepare,
  });
  await expectLevels(9, 7);
  expect(sockets[0].pathname).toBe("/deep/websockify");
  await openPanel(page, "Settings");
  await page.getByLabel("Quality").fill("3");
  await expectLevels(3, 7);
  await page.goto(container.url);
  await expectLevels(3, 2);

  await page.goto(`${container.url}?host=plain.internal&view_only=1`);
  await expect.poll(() => sockets.at(-1).hostname).toBe("plain.internal");
  expect(sockets.at(-1).searchParams.has("token")).toBe(false);
});

test("the panel works by keyboard alone, in both themes, and its handle can be dragged to the other edge", async () => {
  const page = await connect(container.url);
  const focused = () => page.evaluate(() => document.activeElement.className);
  await page.keyboard.press("Control+Alt+Shift+M");
  await expect.poll(focused).toBe("panel");
  for (const name of ["Clipboard", "Settings"]) {
    const isOnIt = () => button(page, name).evaluate((element) => element === document.activeElement);
    await expect.poll(() => page.keyboard.press("Tab").then(isOnIt), { interval: 1 }).toBe(true);
    await page.keyboard.press("Enter");
  }
  await page.getByLabel("Quality").waitFor();
  await expectAccessible(page, "panel");
  await page.keyboard.press("Escape");
  // No modifier is left down.
  await page.keyboard.type("echo back >/tmp/typed\n");
  await container.until("grep back /tmp/typed");

  const handle = button(page, "Open the panel");
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(900, 140, { steps: 4 });
  await page.mouse.up();
  await page.reload();
  const { x, y, height } = await handle.boundingBox();
  expect([x > 950, Math.round(y + height / 2)]).toEqual([true, 140]);
});

test("a dot stands in for the cursor that xterm hides while typing", async () => {
  const page = await connect(`${container.url}?show_dot=1`);
  const cursorWidth = () =>
    page.locator(".screen canvas").evaluate(({ style }) => {
      const png = /base64,([^"]+)/.exec(style.cursor)?.[1];
      const widthsLastByte = 19;
      return png && atob(png).charCodeAt(widthsLastByte);
    });
  await page.mouse.move(500, 300, { steps: 2 });
  await expect.poll(cursorWidth).toBeGreaterThan(3);
  await expect.poll(() => page.keyboard.press("Enter").then(cursorWidth)).toBe(3);
});

test("full screen locks the keyboard, and is not offered in a frame", async () => {
  const prepare = (page) =>
    page.addInitScript(() => {
      const { keyboard } = navigator;
      const lock = keyboard?.lock.bind(keyboard);
      if (lock) keyboard.lock = () => Object.assign(window, { hasLocked: true }) && lock();
    });
  const page = await connect(container.url, { prepare });
  await openPanel(page, "Full screen");
  await page.waitForFunction(() => document.fullscreenElement && window.hasLocked);
  await openPanel(page, "Full screen");
  await page.waitForFunction(() => !document.fullscreenElement);

  const body = `<iframe src="./" width=800 height=600 allow="fullscreen 'none'"></iframe>`;
  await page.route("**/host", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`${container.url}host`);
  const frame = page.frameLocator("iframe");
  await openPanel(frame);
  await button(frame, "Settings").waitFor();
  expect(await button(frame, "Full screen").count()).toBe(0);
});

test("WEB_PANEL=0 leaves only the application, and DARK_MODE wins over the browser", async () => {
  const kiosk = await readyContainer({ app: "exec xterm", env: { WEB_PANEL: 0, DARK_MODE: 1 } });
  const page = await connect(`${kiosk.url}?resize=remote`, { hasTouch: true, colorScheme: "light" });
  await expect.poll(() => screenSize(kiosk)).toBe("1000 700");
  await page.keyboard.press("Control+Alt+Shift+M");
  expect(await page.locator("button, .panel").count()).toBe(0);
  expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe("dark");
  await kiosk.remove();
});
