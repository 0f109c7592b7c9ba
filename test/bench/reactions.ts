// How long a bare Chromium's canvas takes to answer its user.
import { vi } from "vitest";

/** Runs in the page, and notes the time from each such event to a change in a box of the canvas. */
function timeReactions(type, box) {
  const context = document.querySelector("canvas").getContext("2d");
  const pixels = () =>
    new Int32Array(context.getImageData(...box).data.buffer).reduce((sum, pixel) => (31 * sum + pixel) | 0);
  window.reactions = [];
  function begin({ timeStamp }) {
    const before = pixels();
    const look = () => (pixels() === before ? setTimeout(look) : reactions.push(performance.now() - timeStamp));
    look();
  }
  addEventListener(type, (event) => event.isTrusted && begin(event), true);
}

/** Returns a function that carries out `act`, and resolves with the milliseconds until the box has changed. */
export async function watchReactions(page, type, box, act) {
  await page.read(`(${timeReactions})(${JSON.stringify(type)}, [${box}])`);
  return async () => {
    await act();
    return vi.waitUntil(() => page.read("reactions.pop()"), { timeout: 20_000, interval: 150 });
  };
}

export async function timeKeys(page, box, count) {
  const press = await watchReactions(page, "keydown", box, async () => {
    for (const type of ["keyDown", "keyUp"])
      await page.tell("Input.dispatchKeyEvent", { type, key: "a", code: "KeyA", text: type === "keyDown" ? "a" : "" });
  });
  const times = [];
  while (times.length < count) times.push(await press());
  return times;
}

export const turnWheel = (page, notches = 1) =>
  page.tell("Input.dispatchMouseEvent", { type: "mouseWheel", x: 900, y: 600, deltaX: 0, deltaY: 120 * notches });
