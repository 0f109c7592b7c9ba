import fc from "fast-check";
import { expect } from "vitest";
import { overPlainHttp, screenSize } from "../page/pages.ts";
import { openPaper, startPaper } from "./paper.ts";
import { besidePointer, painted } from "./watching.ts";

const notches = fc.integer({ min: -4, max: 6 });
const action = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(fc.constant("scroll"), fc.constant(0), notches) },
  { weight: 3, arbitrary: fc.tuple(fc.constant("scroll"), notches, fc.integer({ min: -1, max: 1 })) },
  { weight: 4, arbitrary: fc.tuple(fc.constant("press"), fc.constantFrom("Tab", "m")) },
  { weight: 2, arbitrary: fc.tuple(fc.constant("stall"), fc.nat(1)) },
  { weight: 1, arbitrary: fc.tuple(fc.constant("resize"), fc.nat(300), fc.nat(200)) },
);

/** One viewer scrolls, opens menus, changes tabs and resizes, and a second one watches. Both links stall at times. */
export async function scrollAtRandom(seed, rounds) {
  const container = await startPaper("text repeated stripes collisions photographs");
  const owner = await openPaper(container, { rate: 20e6, roundTrip: 20, address: overPlainHttp });
  const watcher = await openPaper(container, { address: (url) => `${url}?view_only=1&resize=scale` });
  const stalled = new Set();
  let size = "1000 700";
  const actions = {
    scroll: owner.wheel,
    press: owner.press,
    stall(index) {
      const { link } = [owner, watcher][index];
      if (stalled.delete(link)) return link.resume();
      stalled.add(link);
      link.stall();
    },
    resize(wider, higher) {
      size = `${800 + wider} ${600 + higher}`;
      return owner.page.setViewportSize({ width: 800 + wider, height: 600 + higher });
    },
  };
  for (const sequence of fc.sample(fc.array(action, { minLength: 6, maxLength: 14 }), { seed, numRuns: rounds })) {
    await owner.getsCopies();
    for (const [name, ...details] of sequence) await actions[name](...details);
    for (const link of stalled) link.resume();
    stalled.clear();
    await expect.poll(() => screenSize(container)).toBe(size);
    await owner.seesScreen();
    await expect.poll(() => besidePointer(watcher.page, container), { message: JSON.stringify(sequence) }).toBe(0);
  }
  expect((await painted(watcher.page)).copies).toBeGreaterThan(0);
  expect([owner.sockets(), watcher.sockets()]).toEqual([1, 1]);
  expect(container.log).not.toMatch(/WARNING.*(encoder|page)/);
}
