// A user at the page: keys and clicks go through the browser, and the API only tells which windows there are.
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { ROOT } from "../builder/command.ts";
import { connect } from "../page/pages.ts";
import { screenShares } from "../support/browser.ts";
import { readyContainer } from "../support/container.ts";

const TOKEN = "a-token-for-the-applications-suite";
const FIRST_SIZE = { width: 1280, height: 800 };

/** Ends when, three times in a row, no thread but the one that looks wants the processor. An animation never ends, so it gives up. */
export const UNTIL_IDLE = `quiet=0
for _ in $(seq 40); do
  if [ "$(grep -hsE '\\) [RD] ' /proc/[0-9]*/task/*/stat | grep -cvE '\\((grep|sh)\\)')" = 0 ]; then quiet=$((quiet + 1)); else quiet=0; fi
  [ $quiet -lt 3 ] || break
  sleep 0.05
done`;

export class Desk {
  #shots = 0;

  constructor(name, container, page) {
    Object.assign(this, { name, container, page });
  }

  /** `files` go into the container, and `prepare` gets the page before it loads. */
  static async open(name, image, env = {}, { files, prepare } = {}) {
    const container = await readyContainer({
      image,
      app: null,
      files,
      env: { WEB_API: "1", WEB_API_TOKEN: TOKEN, ...env },
      // No name resolves, so the browsers cannot call home.
      host: { Dns: ["127.0.0.1"] },
    });
    const desk = new Desk(name, container, await connect(container.url, { viewport: FIRST_SIZE, prepare }));
    onTestFinished(async ({ task }) => {
      if (task.result.state !== "fail") return container.remove();
      await desk.screenshot("failed");
      console.log(await desk.windows().catch(() => "The container has ended."));
      await container.remove();
    });
    return desk;
  }

  async windows() {
    const response = await fetch(`${this.container.url}api/windows`, { headers: { authorization: `Bearer ${TOKEN}` } });
    return response.json();
  }

  /** Waits until a window with these properties has the keyboard and has been drawn. */
  async faces(properties) {
    const window = expect.objectContaining({ ...properties, isActive: true });
    await expect.poll(() => this.windows()).toContainEqual(window);
    await this.rests();
    return (await this.windows()).find(({ isActive }) => isActive);
  }

  /** Keeps the picture for `change`. */
  remember() {
    return this.#canvas.evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      window.rememberedPicture = data;
    });
  }

  /** The share of the pixels that differ from it by more than the picture's compression explains. */
  change() {
    return this.#canvas.evaluate((canvas) => {
      const before = window.rememberedPicture;
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      if (data.length !== before.length) return 1;
      let changed = 0;
      for (let at = 1; at < data.length; at += 4) if (Math.abs(data[at] - before[at]) > 4) changed++;
      return changed / (data.length / 4);
    });
  }

  /** No toolkit says when it is done. But then it has nothing to compute, however slow the machine. */
  async rests() {
    await this.container.sh(UNTIL_IDLE);
  }

  /** Each step is keys, such as "Control+s", or the `[x, y]` of a click in the active window. A negative x is from its right. */
  async does(...steps) {
    for (const step of steps) {
      if (typeof step === "string") await this.page.keyboard.press(step);
      else {
        const { x, y, width } = await this.faces({});
        await this.page.mouse.click(x + (step[0] < 0 ? width : 0) + step[0], y + step[1]);
      }
      await this.rests();
    }
  }

  async types(text) {
    await this.page.keyboard.type(text);
    await this.rests();
  }

  /** The text of the file of this name, in whichever folder of /config the dialog offered. */
  saved(name) {
    return this.container.sh(["find", "/config", "-name", name, "-exec", "cat", "{}", "+"]);
  }

  shares() {
    return screenShares(this.page);
  }

  screenshot(moment) {
    return this.page.screenshot({
      path: join(ROOT, "test-results/apps", `${this.name}-${++this.#shots}-${moment}.png`),
    });
  }

  get #canvas() {
    return this.page.locator("canvas").first();
  }
}
