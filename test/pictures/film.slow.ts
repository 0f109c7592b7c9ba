import { expect, test } from "vitest";
import { startDesktopBrowser } from "../page/desktop-browser.ts";
import { button, connect, openPanel, overPlainHttp } from "../page/pages.ts";
import { AT_FILM_SIZE, startCinema, WHOLE } from "./cinema.ts";
import { FFPLAY, FILM, psnr, sourceFrame, WATCH_NUMBERS } from "./film.ts";
import { openPaper, PAPER } from "./paper.ts";
import { becomesExact, differences, painted, played, plays } from "./watching.ts";

const MPV = "exec mpv --vo=x11 --no-audio --loop --really-quiet --sws-fast --cursor-autohide=no /film.mkv";
const keep = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

test.each([
  ["ffplay", undefined],
  ["mpv", MPV],
])("%s's film goes as video, is exact while paused, and goes on", async (name, app) => {
  const container = await startCinema({ app });
  const page = await connect(container.url, AT_FILM_SIZE);
  await expect.poll(async () => (await plays(page)).box).toEqual(WHOLE);
  await keep(page, name);
  await page.keyboard.press("Space");
  await becomesExact(page, container);
  await page.keyboard.press("Space");
  await plays(page);
});

test("a window over the film is exact, while it is typed in, and the film comes back when it closes", async () => {
  const container = await startCinema();
  const page = await connect(container.url, AT_FILM_SIZE);
  await plays(page);
  await container.sh("xterm -T Over -geometry 50x12 -e cat >/dev/null 2>&1 </dev/null &", { user: "app" });
  const found = await container.until("xwininfo -name Over | grep -A99 'Absolute upper-left Y: *[1-9]' -B9");
  const box = ["upper-left X", "upper-left Y", "Width", "Height"].map((key) =>
    Number(found.split(`${key}:`)[1].split("\n")[0]),
  );
  await page.keyboard.type("Typed over a film");
  await becomesExact(page, container, box);
  expect((await plays(page)).parts.length).toBeGreaterThan(1);
  expect(await differences(page, container, box)).toBe(0);
  await keep(page, "window-over-film");
  await container.sh("pkill xterm");
  await expect.poll(async () => (await plays(page)).parts).toEqual([WHOLE]);
});

test("scrolling text does not go through the codec, in smooth letters of many colours either", async () => {
  const lines = `for line in $(seq 900); do printf '\\033[38;5;%sm%s\\n' $((line % 200)) "$(ls /usr/bin | shuf -n 14 | xargs)"; done`;
  const container = await startCinema({
    app: "exec xterm -fa 'DejaVu Sans Mono' -e sh /scroll.sh",
    files: { "/scroll.sh": `read -r _; ${lines}; touch /tmp/done; exec cat` },
  });
  const page = await connect(container.url, AT_FILM_SIZE);
  await container.until("xdotool getactivewindow && pgrep -f 'scroll.s[h]$'");
  await page.keyboard.press("Enter");
  await container.until("test -e /tmp/done");
  await keep(page, "scrolled");
  expect(await played(page)).toEqual({ frames: 0 });
});

test("it follows a resized window, full screen and DISPLAY_SCALE, and clicks land where they are aimed", async () => {
  const container = await startCinema({ env: { DISPLAY_SCALE: 1.5 } });
  const page = await connect(container.url, { viewport: { width: 800, height: 450 }, deviceScaleFactor: 1.5 });
  await expect.poll(async () => (await plays(page)).box[2]).toBeCloseTo(1200, -1);
  await page.setViewportSize({ width: 641, height: 500 });
  await expect.poll(async () => (await plays(page)).box[2]).toBeCloseTo(961, -1);
  await page.mouse.move(200, 300);
  await container.until("xdotool getmouselocation | grep -E 'x:(299|300) y:4(49|50) '");
  await openPanel(page);
  await button(page, "Full screen").click();
  await page.waitForFunction(() => document.fullscreenElement);
  await plays(page);
  await keep(page, "scaled");
  const { box } = await played(page);
  await container.sh("pkill -STOP ffplay");
  await becomesExact(page, container, box);
});

/** Runs in the page, and puts into its title how the video is decoded, a frame's number, and some of its colours. */
function tellByTitle() {
  setInterval(() => {
    const { frames, by } = window.played;
    if (frames < 60 || !document.title.includes("Cinema")) return;
    const { data } = document.querySelector("canvas").getContext("2d").getImageData(400, 400, 40, 1);
    document.title = `Seen ${by} ${window.numberShown()} ${btoa(String.fromCharCode(...data))} end`;
  }, 200);
}

test.each([
  ["Firefox", "VideoFrame", String],
  ["Firefox", "HTMLVideoElement", overPlainHttp],
  ["Chromium", "VideoFrame", String],
  ["Chromium", "HTMLVideoElement", overPlainHttp],
])("%s plays it as a %s, in the film's own colours", async (name, method, address) => {
  const files = { "/opt/noVNC/custom/tell.js": `${WATCH_NUMBERS}; (${tellByTitle})()` };
  const container = await startCinema({ files, env: { APP_NAME: "Cinema", WEB_PANEL: 0 } });
  const browser = await startDesktopBrowser(name, `${address(container.url)}?resize=scale`, "Cinema|Seen");
  const title = () => browser.xdotool("search", "--onlyvisible", "--name", "^Seen", "getwindowname");
  await expect.poll(title).toMatch(" end");
  const [, by, number, row] = (await title()).split(" ");
  await browser.close();
  expect(by).toBe(method);
  const start = 3 * (400 * FILM.width + 400);
  const source = (await sourceFrame(container, number)).subarray(start, start + 3 * 40);
  expect(psnr(source, Buffer.from(row, "base64"))).toBeGreaterThan(34);
});

test("text beside a film is scrolled by copying, and is exact", async () => {
  const film = FFPLAY.replace("exec ffplay", "ffplay -an -x 480 -y 270 -noborder -alwaysontop");
  const container = await startCinema({
    app: `python3 /paper.py text & until [ -e /tmp/shown ]; do sleep 0.1; done; ${film}`,
    files: PAPER,
  });
  await container.until("test -e /tmp/shown");
  const reader = await openPaper(container, { ...AT_FILM_SIZE, rate: 2e6 });
  await container.until("xdotool search --onlyvisible --name film.mkv windowmove 700 200");
  await expect.poll(async () => (await plays(reader.page)).box).toEqual([700, 200, 480, 270]);
  const { copies } = await painted(reader.page);
  for (let turn = 0; turn < 6; turn++) {
    await reader.wheel(0, 1);
    await reader.done();
    await plays(reader.page);
  }
  expect((await painted(reader.page)).copies).toBeGreaterThan(copies + 4);
  await expect.poll(() => differences(reader.page, container, [0, 0, 690, FILM.height])).toBe(0);
  await keep(reader.page, "beside-film");
  await container.sh("pkill -STOP ffplay");
  await reader.seesScreen();
});
