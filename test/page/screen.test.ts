import { beforeAll, expect, test } from "vitest";
import { readyContainer } from "../support/container.ts";
import { activeTitle, launch } from "./editors.ts";
import { button, connect, expectAccessible, openPanel, PHONE, screenSize } from "./pages.ts";

let container;

beforeAll(async () => {
  // Its main window writes down what the pointer and the keys do.
  container = await readyContainer({ app: "exec xev -name Main -event button -event keyboard >>/tmp/events" });
  await container.until("xdotool getactivewindow getwindowname | grep Main");
});

const expectScreen = (size, of = container) => expect.poll(() => screenSize(of)).toBe(size);
const pictureWidth = async (page) => Math.round((await page.locator(".screen canvas").boundingBox()).width);

/** Does something, and resolves with the presses that the application then gets, once there is one. */
async function pressesOf(action) {
  await container.sh(": >/tmp/events");
  await action();
  const log = await container.until("grep -q Release /tmp/events && cat /tmp/events");
  const presses = log.matchAll(/ButtonPress.*?root:\((\d+),(\d+)\).*?state (\w+), button (\d+)/gs);
  return [...presses].map(([, x, y, state, number]) => ({ x: +x, y: +y, withCtrl: (state & 4) > 0, button: +number }));
}

const near = (value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= 8);

async function fingersOn(page) {
  const devtools = await page.context().newCDPSession(page);
  const touch = (type, ...points) =>
    devtools.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });
  const pair = (gap, [x, y] = [0, 0]) => [-gap / 2, gap / 2].map((offset) => [180 + x + offset, 370 + y]);
  // Both fingers land in one event, however busy the machine is.
  const move = async (from, to) => {
    await touch("touchStart", ...from);
    await touch("touchMove", ...to);
    await touch("touchEnd");
  };
  return { touch, pinch: (from, to) => move(pair(from), pair(to)), drag: (...by) => move(pair(60), pair(60, by)) };
}

test("the screen is scaled, clipped and dragged, or resized, and the choice is remembered", async () => {
  const page = await connect(`${container.url}?resize=scale`, { viewport: { width: 960, height: 600 } });
  await expect.poll(() => pictureWidth(page)).toBe(960);
  expect(await pressesOf(() => page.mouse.click(480, 300))).toMatchObject([{ x: 960, y: 540 }]);

  await openPanel(page, "Settings");
  await page.getByLabel("Screen", { exact: true }).selectOption("off");
  await expect.poll(() => pictureWidth(page)).toBe(1920);
  await page.getByLabel("Clip to the window").check();
  await button(page, "Drag view").click();
  await page.mouse.move(700, 400);
  await page.mouse.down();
  await page.mouse.move(400, 200, { steps: 3 });
  await page.mouse.up();
  expect(await pressesOf(() => page.mouse.click(100, 100))).toMatchObject([{ x: 400, y: 300 }]);
  expect(await screenSize(container)).toBe("1920 1080");

  await openPanel(page);
  await page.getByLabel("Screen", { exact: true }).selectOption("remote");
  await expectScreen("960 600");
  await page.goto(container.url);
  await page.setViewportSize({ width: 600, height: 380 });
  await expectScreen("600 380");
});

test("the last step of a quick resize is not lost", async () => {
  const page = await connect(container.url, { viewport: { width: 900, height: 700 } });
  await expectScreen("900 700");
  await page.evaluate(async () => {
    const setHeight = (pixels) => document.documentElement.style.setProperty("--page-height", `${pixels}px`);
    const [nextFrame, waiting] = [window.requestAnimationFrame, []];
    // As in a slow frame, within which the server answers and the window changes again.
    window.requestAnimationFrame = (callback) => waiting.push(callback);
    let now = Date.now();
    Date.now = () => {
      now += 1000;
      return now;
    };
    setHeight(600);
    while (document.querySelector(".screen canvas").height !== 600) await new Promise((resolve) => nextFrame(resolve));
    window.requestAnimationFrame = nextFrame;
    setHeight(650);
    for (const callback of waiting) callback();
  });
  await expectScreen("900 650");
});

test("a desktop's window gets its own size, and no one is left with a departed visitor's", async () => {
  const open = (width, height, query = "") => connect(container.url + query, { viewport: { width, height } });
  const expectSharp = async (page) => {
    const { width, height } = page.viewportSize();
    await expectScreen(`${width} ${height}`);
    const canvas = page.locator(".screen canvas");
    await expect.poll(() => canvas.evaluate((each) => [each.width, each.clientWidth])).toEqual([width, width]);
  };
  const first = await open(800, 600);
  await expectSharp(first);
  await first.close();
  const laptop = await open(1366, 768);
  await expectSharp(laptop);
  await laptop.setViewportSize({ width: 500, height: 300 });
  await expect.poll(() => pictureWidth(laptop)).toBe(500);
  expect(await screenSize(container)).toBe("1366 768");
  await laptop.setViewportSize({ width: 1440, height: 900 });
  await expectSharp(laptop);

  const [phone, onlooker] = [await connect(container.url, PHONE), await open(1000, 700, "?view_only=1")];
  expect(await screenSize(container)).toBe("1440 900");
  const second = await open(800, 600);
  await expectSharp(second);
  await expect.poll(() => pictureWidth(laptop)).toBe(1200);
  await second.close();
  await expectSharp(laptop);
  await laptop.close();
  await expectSharp(phone);
  await phone.close();
  await expectScreen("1920 1080");

  await onlooker.close();
  const tablet = await connect(container.url, { ...PHONE, viewport: { width: 820, height: 1180 } });
  await expectSharp(tablet);
  // With no page left, as a VNC client finds it.
  await tablet.close();
  await expectScreen("1920 1080");
});

test("the wheel scrolls as far as it is turned, where the pointer is", async () => {
  const page = await connect(`${container.url}?resize=scale`, { viewport: { width: 960, height: 540 } });
  await expectScreen("1920 1080");
  await expect.poll(() => pictureWidth(page)).toBe(960);
  await page.mouse.move(480, 300);
  const turn = (deltaX, deltaY, deltaMode) =>
    page
      .locator(".screen canvas")
      .evaluate((canvas, details) => canvas.dispatchEvent(new WheelEvent("wheel", details)), {
        deltaX,
        deltaY,
        deltaMode,
        clientX: 480,
        clientY: 300,
      });
  const presses = await pressesOf(async () => {
    const turns = [[0, 600], [0, -240], [360, 0], [-120, 0], ...Array(25).fill([0, 10]), [0, -120]];
    for (const [across, down] of turns) await page.mouse.wheel(across, down);
    await container.until("test $(grep -c ButtonRelease /tmp/events) -ge 14");
    await turn(6, 0, 1);
    await turn(0, 1, 2);
    await openPanel(page, "Settings");
    await page.getByLabel("View only").check();
    await turn(0, -600, 0);
    await page.getByLabel("View only").uncheck();
    await button(page, "Close the panel").click();
    await page.mouse.click(480, 300);
    await container.until("grep 'button 1,' /tmp/events");
  });
  expect(presses.map((press) => press.button).join("")).toBe(
    ["55555", "44", "777", "6", "55", "4", "77", "5555", "1"].join(""),
  );
  expect(new Set(presses.map(({ x, y }) => `${x},${y}`))).toEqual(new Set(["960,600"]));
});

test("a phone taps, presses, scrolls, pinches and rotates", async () => {
  const page = await connect(`${container.url}?resize=remote`, PHONE);
  await expectScreen("360 740");
  await container.until("xdotool getactivewindow getwindowgeometry | grep 360x740");
  const { touch, pinch, drag } = await fingersOn(page);
  const spread = () => pinch(40, 160);
  const swipe = () => drag(0, -120);
  const tap = () => page.touchscreen.tap(180, 370);

  expect(await pressesOf(tap)).toMatchObject([{ button: 1, x: 180, y: 370 }]);
  const longPress = async () => {
    await touch("touchStart", [100, 100]);
    await container.until("grep ButtonPress /tmp/events");
    await touch("touchEnd");
  };
  expect(await pressesOf(longPress)).toMatchObject([{ button: 3, x: 100, y: 100 }]);
  expect((await pressesOf(swipe))[0]).toMatchObject({ button: 5, withCtrl: false });
  expect((await pressesOf(spread))[0]).toMatchObject({ button: 4, withCtrl: true });

  const sink = page.locator(".sink");
  expect(await sink.getAttribute("inputmode")).toBe("none");
  await button(page, "Keyboard").tap();
  await page.touchscreen.tap(50, 50);
  expect(await sink.evaluate((field) => [field.inputMode, field === document.activeElement])).toEqual(["text", true]);
  await expectAccessible(page, "phone-keys");
  await button(page, "Keyboard").tap();
  await page.setViewportSize({ width: 740, height: 360 });
  await expectScreen("740 360");

  // A scaled picture is magnified in the page instead.
  await openPanel(page, "Settings");
  await page.getByLabel("Screen", { exact: true }).selectOption("scale");
  await page.setViewportSize(PHONE.viewport);
  await expectAccessible(page, "phone-settings");
  await button(page, "Close the panel").tap();
  await expect.poll(() => pictureWidth(page)).toBe(360);
  await spread();
  await expect.poll(() => pictureWidth(page)).toBe(1440);
  expect(await pressesOf(tap)).toMatchObject([{ x: near(370), y: near(180) }]);
  await drag(-120, 0);
  expect(await pressesOf(() => page.touchscreen.tap(280, 370))).toMatchObject([{ x: near(483), y: near(180) }]);
  // There is no more of the picture in this direction.
  expect((await pressesOf(swipe))[0]).toMatchObject({ button: 5 });
});

test("a phone's first view can be read, whoever sets the screen's size, and all of it can be reached", async () => {
  const page = await connect(container.url, PHONE);
  const { touch, pinch, drag } = await fingersOn(page);
  /** The picture's scale, and the screen's point in the window's corner. */
  const view = () =>
    page.locator(".screen canvas").evaluate((canvas) => {
      const { x, y, width } = canvas.getBoundingClientRect();
      const scale = width / canvas.width;
      return [scale.toFixed(2), ...[x, y].map((offset) => Math.round(Math.max(0, -offset) / scale))].join();
    });
  const expectView = (wanted) => expect.poll(view).toBe(wanted);
  await expectScreen("360 740");
  await expectView("1.00,0,0");

  const laptop = await connect(container.url, { viewport: { width: 1400, height: 1000 } });
  await expectScreen("1400 1000");
  await expectView("0.85,0,0");
  await page.getByText("This is a part of the screen.").waitFor();
  await button(page, "Dismiss").click();
  for (let count = 0; count < 7; count++) await drag(-130, -60);
  await expectView("0.85,976,129");
  expect(await pressesOf(() => page.touchscreen.tap(355, 600))).toMatchObject([{ x: near(1394), y: near(835) }]);
  // As when its keyboard opens.
  await page.setViewportSize({ width: 360, height: 400 });
  await expectView("0.85,976,529");
  await page.setViewportSize(PHONE.viewport);
  await openPanel(page, "Drag view");
  await touch("touchStart", [100, 200]);
  await touch("touchMove", [270, 400]);
  await touch("touchEnd");
  await expectView("0.85,776,0");

  const dialog = await launch(container, "xterm -class Yad -T Dialog -geometry 30x5+100+500");
  await expect.poll(() => activeTitle(container)).toBe("Dialog");
  await expect.poll(async () => Number((await view()).split(",")[1])).toBeLessThan(100);
  await container.sh(`kill ${dialog}`);
  await expectView("0.85,776,0");
  await pinch(300, 40);
  await expectView("0.26,0,0");
  expect(await screenSize(container)).toBe("1400 1000");

  await laptop.close();
  await expectScreen("360 740");
  await expectView("1.00,0,0");
  const main = "$(xdotool search --name '^Main$')";
  const setLeastWidth = (width) =>
    container.sh(`xprop -id ${main} -f WM_NORMAL_HINTS 32i -set WM_NORMAL_HINTS 16,0,0,0,0,${width},100`);
  await setLeastWidth(900);
  await expectScreen("900 1850");
  await expectView("0.85,0,0");
  await setLeastWidth(100);
  await expectScreen("360 740");
});

test("a screen that the X server will not resize is magnified on a phone, and offers no resizing", async () => {
  const fixed = await readyContainer({
    app: "exec xterm",
    env: { XVNC_SERVER_CUSTOM_PARAMS: "-AcceptSetDesktopSize=0" },
  });
  const page = await connect(fixed.url, PHONE);
  await openPanel(page, "Settings");
  const modes = page.getByLabel("Screen", { exact: true }).locator("option");
  await expect.poll(() => modes.allTextContents()).toEqual(["Scale to fit", "Actual size"]);
  expect(await pictureWidth(page)).toBe(1920 * 0.85);
  await fixed.remove();
});

test("no window is lost, and the panel switches between them", async () => {
  const page = await connect(`${container.url}?resize=remote`, { viewport: { width: 1400, height: 900 } });
  await expectScreen("1400 900");
  const main = await container.sh("xdotool search --name '^Main$'");
  await container.sh(`xprop -spy -id ${main} WM_STATE >/tmp/states 2>&1 </dev/null &`);
  await container.until("grep Normal /tmp/states");
  await container.sh(`xdotool windowminimize ${main}`);
  await container.until("grep -A9 Iconic /tmp/states | grep Normal");

  const title = `<img src=x onerror="alert(1)"> 'Ω'`;
  await launch(container, "xterm -class Yad -T Dialog -geometry 100x40+700+350");
  await expect.poll(() => activeTitle(container)).toBe("Dialog");
  const dialog = await container.sh("xdotool getactivewindow");
  await container.sh(["xprop", "-id", dialog, "-f", "_NET_WM_NAME", "8u", "-set", "_NET_WM_NAME", title], {
    env: { LANG: "C.UTF-8" },
  });
  await openPanel(page);
  await button(page, title).waitFor();
  await expectAccessible(page, "windows");
  await button(page, "Main").click();
  await expect.poll(() => activeTitle(container)).toBe("Main");
  await container.sh(`xdotool windowminimize --sync ${dialog}`);
  await openPanel(page);
  await button(page, title).click();
  await expect.poll(() => container.sh("xdotool getactivewindow || true")).toBe(dialog);

  await page.setViewportSize({ width: 500, height: 400 });
  await expectScreen("500 400");
  const overhang = async () => {
    const info = await container.sh(`xwininfo -id ${dialog}`);
    const [x, y, width, height] = ["Absolute upper-left X", "Absolute upper-left Y", "Width", "Height"].map((name) =>
      Number(new RegExp(`${name}: +(-?\\d+)`).exec(info)[1]),
    );
    const titleBar = 20;
    return Math.max(0, -x, titleBar - y, x + width - 500, y + height - 400);
  };
  await expect.poll(overhang).toBe(0);
  await container.sh(`xdotool windowkill ${dialog}`);
});

test("native resolution gives each of the display's pixels its own, at a fractional ratio too", async () => {
  const page = await connect(`${container.url}?resize=remote`, {
    viewport: { width: 800, height: 600 },
    deviceScaleFactor: 1.5,
  });
  await expectScreen("800 600");
  await openPanel(page, "Settings");
  await page.getByLabel("Native resolution").check();
  await expectScreen("1200 900");
  await container.until("xdotool getactivewindow getwindowgeometry | grep 1200x900");
  await expect
    .poll(() => page.locator(".screen canvas").evaluate((canvas) => [canvas.width, canvas.clientWidth]))
    .toEqual([1200, 800]);
  expect(await pressesOf(() => page.mouse.click(600, 400))).toMatchObject([{ x: 900, y: 600 }]);
});

test("DISPLAY_SCALE=2 doubles the screen, GTK, Qt, xterm and the window frames", async () => {
  const files = { "/etc/openbox/main-window-selection.xml": "<Class>none</Class>" };
  const measure = async (scale) => {
    const scaled = await readyContainer({ env: { DISPLAY_SCALE: scale }, files });
    const page = await connect(`${scaled.url}?resize=remote`, { deviceScaleFactor: scale });
    await expectScreen(`${1000 * scale} ${700 * scale}`, scaled);
    const heights = [];
    for (const command of ["mousepad", "featherpad", "xterm"]) {
      await launch(scaled, command);
      const window = await scaled.until(`wmctrl -lx | grep -i ${command} | cut -d' ' -f1 | grep .`);
      heights.push(Number(await scaled.sh(`xwininfo -id ${window} | awk '/Height:/ { print $2 }'`)));
    }
    heights.push(Number(await scaled.until("xprop -id $(xdotool getactivewindow) _NET_FRAME_EXTENTS | cut -d, -f3")));
    if (scale > 1) await expectAccessible(page, "scaled");
    await scaled.remove();
    return heights;
  };
  const [usual, doubled] = [await measure(1), await measure(2)];
  expect(doubled.map((height, index) => height / usual[index])).toEqual(
    Array(4).fill(expect.toSatisfy((ratio) => ratio > 1.75 && ratio < 2.25)),
  );
});
