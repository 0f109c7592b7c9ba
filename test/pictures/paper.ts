import { readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { connect } from "../page/pages.ts";
import { readyContainer } from "../support/container.ts";
import { slowLink } from "../support/slow-link.ts";
import { differences, painted, SPY } from "./watching.ts";

/** For a container's `files`. The program's head says how it is used. */
export const PAPER = { "/paper.py": readFileSync(new URL("paper.py", import.meta.url)) };

/** Where the tests keep the mouse. It misses the menu even while a resized page scales its picture. */
export const POINTER = [600, 520];

/** A container that shows these sheets until the test ends. */
export async function startPaper(sheets, { env, ...more } = {}) {
  const container = await readyContainer({
    app: `exec python3 /paper.py ${sheets}`,
    files: { ...SPY, ...PAPER },
    env: { DISPLAY_WIDTH: 1000, DISPLAY_HEIGHT: 700, ...env },
    ...more,
  });
  onTestFinished(() => container.remove());
  await container.until("test -e /tmp/shown && xdotool getactivewindow");
  return container;
}

/** Someone at a page, over a link of its own. `done` waits until the program has drawn all that was asked of it. */
export async function openPaper(container, { rate, roundTrip, address = String, ...options } = {}) {
  const link = await slowLink(container.port(5800), { rate, roundTrip });
  let [events, sockets] = [Number(await container.sh("cat /tmp/shown")), 0];
  const prepare = (page) => page.on("websocket", (socket) => (sockets += Number(socket.url().includes("websockify"))));
  const page = await connect(address(link.url), { prepare, ...options });
  const reader = {
    page,
    link,
    sockets: () => sockets,
    async wheel(across, down) {
      events += Math.abs(across) + Math.abs(down);
      await page.mouse.move(...POINTER);
      await page.mouse.wheel(120 * across, 120 * down);
    },
    async press(key) {
      events++;
      await page.keyboard.press(key);
    },
    done: () => container.until(`test $(cat /tmp/shown) = ${events}`),
    async seesScreen() {
      await reader.done();
      await expect.poll(() => differences(page, container)).toBe(0);
    },
    /** Scrolls to and fro until that is done by copying. */
    async getsCopies() {
      const { copies } = await painted(page);
      await expect
        .poll(async () => {
          for (const notches of [1, -1]) await reader.wheel(0, notches).then(reader.done);
          return (await painted(page)).copies;
        })
        .toBeGreaterThan(copies);
      await reader.seesScreen();
    },
    /** The bytes that the page gets for this. */
    async costOf(action) {
      const { bytes } = link;
      await action();
      await reader.seesScreen();
      return link.bytes - bytes;
    },
  };
  return reader;
}
