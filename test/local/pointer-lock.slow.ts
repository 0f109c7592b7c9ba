import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { LOGIN, logIn } from "../access/clients.ts";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { button, connect, expectAccessible, openPanel, overPlainHttp, PHONE } from "../page/pages.ts";
import { screenColour } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";
import { buildWithPackages, repository } from "../support/images.ts";
import { connectWithChannel, LOCKED_DOWN, shareLink, withCookie } from "./channel.ts";

/** In SDL's relative mode. It adds up how far it has turned, and the key R starts the count again. */
const GAME = `
import ctypes, json, os, struct
sdl = ctypes.CDLL("libSDL2-2.0.so.0")
sdl.SDL_Init(0x20)
sdl.SDL_CreateWindow(b"Game", 0, 0, 640, 480, 0x20)
assert sdl.SDL_SetRelativeMouseMode(1) == 0
fresh = lambda: {"x": 0, "y": 0, "did": ""}
state, event = fresh(), ctypes.create_string_buffer(56)
while sdl.SDL_WaitEvent(event):
    number = lambda at: struct.unpack_from("i", event, at)[0]
    kind = number(0)
    if kind == 0x400: state.update(x=state["x"] + number(28), y=state["y"] + number(32))
    if kind in (0x401, 0x402): state["did"] += "+-"[kind - 0x401] + str(event.raw[16])
    if kind == 0x403: state["did"] += {(0, 1): "^", (0, -1): "v", (1, 0): ">", (-1, 0): "<"}[number(16), number(20)]
    if kind == 0x300 and not event.raw[13]: state["did"] += {27: "[esc]", 119: "w"}.get(number(20), "")
    if kind == 0x300 and number(20) == ord("r"): state = fresh()
    with open("/tmp/next", "w") as file: json.dump(state, file)
    os.rename("/tmp/next", "/tmp/state")
`;

/** Runs in the page, and keeps in its title whether the pointer is captured, and where the panel's tools are. */
function tellByTitle() {
  setInterval(() => {
    const isLocked = document.pointerLockElement !== null;
    if (!isLocked) document.querySelector('[aria-label="Open the panel"]')?.click();
    const top = window.mozInnerScreenY ?? screenY + outerHeight - innerHeight;
    const tools = [...document.querySelectorAll(".tool")].map((tool) => {
      const { x, y } = tool.getBoundingClientRect();
      return x > 0 ? `${tool.textContent} at ${Math.round(screenX + x + 40)} ${Math.round(top + y + 30)}` : "";
    });
    document.title = `Arcade ${isLocked ? "captured" : "free"} ${document.fullscreenElement ? "full" : "small"} ${tools}`;
  }, 100);
}

let image;
beforeAll(async () => {
  image = await buildWithPackages("libsdl2-2.0-0 python3 procps xdotool", `${repository}:sdl`);
});

async function startGame({ files, ...options } = {}) {
  const container = await readyContainer({
    image,
    app: "exec python3 /game.py",
    files: { "/game.py": GAME, ...files },
    ...options,
  });
  onTestFinished(() => container.remove());
  await container.until("xdotool getactivewindow getwindowname | grep Game && test -e /tmp/state");
  return { container, state: async () => JSON.parse(await container.sh("cat /tmp/state")) };
}

/** A real window, because headless Chromium nearly stands still while the pointer is captured. */
async function startPlaying(name, address) {
  const game = await startGame({
    env: { APP_NAME: "Arcade" },
    files: { "/opt/noVNC/custom/tell.js": `(${tellByTitle})()` },
  });
  const { xdotool, close } = await startDesktopBrowser(name, address(`${game.container.url}?resize=remote`), "Arcade");
  onTestFinished(close);
  const title = () => xdotool("search", "--onlyvisible", "--name", "^Arcade", "getwindowname");
  await game.container.until("xdotool getdisplaygeometry | grep -E '^(10..|1100) '");
  await xdotool("mousemove", "600", "500");
  const press = async (tool) => {
    const place = await vi.waitUntil(async () => (await title()).match(`${tool} at (\\d+) (\\d+)`), 30_000);
    await xdotool("mousemove", ...place.slice(1), "click", "1");
  };
  return { ...game, xdotool, close, title, press };
}

test.each(["Chromium", "Firefox"])("in %s, a game turns further than the screen is wide", async (name) => {
  const { container, state, xdotool, title, press } = await startPlaying(name, overPlainHttp);
  await press("Capture pointer");
  await expect.poll(title).toContain("captured");

  const move = async (x, y) => {
    const before = await state();
    await xdotool("mousemove_relative", "--", String(x), String(y));
    await expect.poll(state).toMatchObject({ x: before.x + x, y: before.y + y });
  };
  await xdotool("key", "r", "w");
  await expect.poll(state).toEqual({ x: 0, y: 0, did: "w" });
  for (let turn = 0; turn < 25; turn++) await move(100, -40);
  await move(-7, 3);
  // Firefox keeps the buttons for back and forward to itself.
  const [more, seen] = name === "Firefox" ? [[], ""] : [["8", "9"], "+4-4+5-5"];
  // Neither a button nor the wheel makes the view jump.
  await xdotool(...["1", "2", "3", ...more, "4", "5"].flatMap((number) => ["click", number]), "mousedown", "1");
  await expect.poll(state).toEqual({ x: 2493, y: -997, did: `w+1-1+2-2+3-3${seen}^v+1` });

  await xdotool("key", "Escape");
  await expect.poll(title).toContain("free");
  await expect.poll(async () => (await state()).did).toMatch(/\+1-1$/);
  expect((await state()).did).not.toContain("[esc]");
  await xdotool("mouseup", "1", "mousemove", "700", "500", "mousemove", "710", "500");
  await container.until("xdotool getmouselocation | grep -E '^x:(70.|710) '");
});

test("a click captures with pointer_lock=1, Esc frees in full screen, and no button outlasts its server or page", async () => {
  const { container, state, xdotool, close, title, press } = await startPlaying(
    "Chromium",
    (url) => `${url}&pointer_lock=1`,
  );
  const did = async () => (await state()).did;
  const capture = async () => {
    await expect.poll(title).toMatch(/free.*Capture pointer/);
    await xdotool("mousemove", "600", "500", "click", "1");
    await expect.poll(title).toContain("captured");
  };
  await press("Full screen");
  await expect.poll(title).toContain("free full");
  await capture();
  await xdotool("mousedown", "1", "key", "Escape");
  await expect.poll(title).toContain("free full");
  // That is no click, so the pointer stays free.
  await xdotool("mouseup", "1", "mousemove", "650", "500");
  await container.until("xdotool getmouselocation | grep -E '^x:(64.|650) '");

  await capture();
  await xdotool("mousedown", "2");
  await expect.poll(did).toMatch(/\+2$/);
  await container.sh("kill -KILL $(pidof web)");
  await expect.poll(did).toMatch(/\+2-2$/);
  await xdotool("mouseup", "2");

  await capture();
  await xdotool("mousedown", "3");
  await expect.poll(did).toMatch(/\+3$/);
  await close();
  await expect.poll(did).toMatch(/\+3-3$/);
  expect(await did()).not.toContain("[esc]");
});

test("the picture shows the application's pointer where the steps have taken it", async () => {
  const container = await readyContainer({ app: "exec xterm -bg '#204060' -ms white" });
  onTestFinished(() => container.remove());
  const { page, send } = await connectWithChannel(container.url);
  await container.until("xdotool getactivewindow");
  await button(page, "Capture pointer").waitFor();
  await expectAccessible(page, "pointer-lock-panel");
  await page.mouse.move(500, 300);
  await container.until("xdotool getmouselocation | grep 'x:500 y:300 '");
  await send({ type: "pointerStep", x: 250, y: 50, buttons: 0 });
  await container.until("xdotool getmouselocation | grep 'x:750 y:350 '");
  // The X server draws it at a movement that comes in a later second than the page's last position.
  const colourAfterWiggle = async () => {
    await send({ type: "pointerStep", x: 0, y: 1, buttons: 0 });
    await container.until("xdotool getmouselocation | grep 'y:351 '");
    await send({ type: "pointerStep", x: 0, y: -1, buttons: 0 });
    return screenColour(page, 0.75, 0.5);
  };
  await expect.poll(colourAfterWiggle).toBe("255,255,255");
});

test("locked down, a guest with control moves the pointer, and one who may only watch does not", async () => {
  const { container, state } = await startGame({
    ...LOCKED_DOWN,
    env: { ...LOGIN, WEB_AUTHENTICATION_ALLOW_INSECURE: 1 },
  });
  const { cookie } = await logIn(container.url);
  const watcher = await connectWithChannel(await shareLink(container, cookie, "view"));
  const player = await connectWithChannel(await shareLink(container, cookie, "control"));
  const before = await state();
  await watcher.send({ type: "pointerStep", x: 0, y: 50, buttons: 1 });
  await player.send(
    { type: "pointerStep", x: 0, y: "50", buttons: 1 },
    { type: "pointerStep", x: 9, y: 0, buttons: 4 },
  );
  await expect.poll(state).toEqual({ x: before.x + 9, y: before.y, did: "+3" });
  expect(watcher.received).not.toContain("pointerOffer");

  for (const [query, device] of [["?view_only=1"], ["", PHONE]]) {
    const page = await connect(container.url + query, { ...device, ...withCookie(container, cookie) });
    await openPanel(page);
    await button(page, "Share").waitFor();
    expect(await button(page, "Capture pointer").count()).toBe(0);
  }
});

test("the VNC password for watching does not move the pointer", async () => {
  const { container, state } = await startGame({ files: { "/config/.vncpass_clear": "play\nwatch\n" } });
  const watcher = await connectWithChannel(`${container.url}#password=watch`);
  const player = await connectWithChannel(`${container.url}#password=play`);
  const before = await state();
  await watcher.send({ type: "pointerStep", x: 0, y: 50, buttons: 1 });
  await player.send({ type: "pointerStep", x: 9, y: 0, buttons: 4 });
  await expect.poll(state).toEqual({ x: before.x + 9, y: before.y, did: "+3" });
  expect([watcher, player].map(({ received }) => received.includes("pointerOffer"))).toEqual([false, true]);
});

test("with WEB_POINTER_LOCK=0 there is no control, and steps do nothing", async () => {
  const { container, state } = await startGame({ env: { WEB_POINTER_LOCK: 0 } });
  const { page, send, received } = await connectWithChannel(container.url);
  await send({ type: "pointerStep", x: 0, y: 0, buttons: 1 });
  await page.keyboard.press("w");
  await expect.poll(async () => (await state()).did).toBe("w");
  expect(received).not.toContain("pointerOffer");
});
