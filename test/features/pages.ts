import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { TONE } from "./tone.ts";

/** Runs in the page: listens in on what goes to the speakers, and notes each frame's wait and the browser's notices. */
export function observe() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode) {
      const splitter = connect.call(this, this.context.createChannelSplitter(2));
      window.ears = [0, 1].map((side) =>
        connect.call(splitter, new AnalyserNode(this.context, { fftSize: 8192 }), side),
      );
    }
    return connect.call(this, target, ...rest);
  };
  const { start } = AudioBufferSourceNode.prototype;
  window.waits = [];
  AudioBufferSourceNode.prototype.start = function (when) {
    window.waits.push(when - this.context.currentTime);
    return start.call(this, when);
  };
  window.notices = [];
  window.Notification = new Proxy(Notification, {
    construct: (target, args) => window.notices[window.notices.push(new target(...args)) - 1],
  });
}

/** `page.sockets` holds the address of each WebSocket that it has opened, and `page.faults` its uncaught errors. */
export async function openPage(browser, url, { before, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1100, height: 760 },
    ignoreHTTPSErrors: true,
    ...options,
  });
  const page = Object.assign(await context.newPage(), { sockets: [], faults: [] });
  page.on("websocket", (socket) => page.sockets.push(socket.url()));
  page.on("pageerror", (error) => page.faults.push(error.message));
  await page.addInitScript(observe);
  if (before) await page.addInitScript(before);
  await page.goto(url);
  return page;
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Presses a button of the panel, which may be shut, or shut itself meanwhile. */
export async function pressInPanel(page, name) {
  await page.locator("canvas").first().waitFor();
  await page.waitForFunction(() => {
    document.querySelector('[aria-label="Open the panel"]')?.click();
    const panel = document.querySelector(".panel");
    panel?.focus();
    return panel !== null;
  });
  await button(page, name).click();
}

/** The strongest frequency of each channel, to the nearest 50 Hz, or 0 for silence. */
export function heard(page) {
  return page.evaluate(() =>
    (window.ears ?? []).map((ear) => {
      const samples = new Float32Array(ear.fftSize);
      ear.getFloatTimeDomainData(samples);
      if (Math.max(...samples) < 0.001) return 0;
      const levels = new Float32Array(ear.frequencyBinCount);
      ear.getFloatFrequencyData(levels);
      return Math.round((levels.indexOf(Math.max(...levels)) * ear.context.sampleRate) / ear.fftSize / 50) * 50;
    }),
  );
}

export const hearsTone = (page) => expect.poll(() => heard(page)).toEqual([TONE.left, TONE.right]);

/** Drops files and folders of this machine on the page, as the browser's own drag would. */
export async function drop(page, files, [x, y] = [500, 400]) {
  // The page takes drops from the moment at which it asks for the file manager's styles.
  await page.locator('link[href*="files"]').waitFor({ state: "attached" });
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", {
      type,
      x,
      y,
      data: { items: [], files, dragOperationsMask: 1 },
    });
    if (type === "dragOver") await page.getByText("Drop to upload").waitFor();
  }
}

export async function pick(page, label, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, label).click()]);
  await chooser.setFiles(files);
}

export async function downloadBy(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export async function openTerminal(page) {
  await pressInPanel(page, "Terminal");
  await page.locator(".xterm textarea:focus").waitFor({ state: "attached" });
  return () => page.locator(".xterm-rows").innerText();
}
