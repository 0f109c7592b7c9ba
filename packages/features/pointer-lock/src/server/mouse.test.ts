import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LONGEST_STEP } from "../protocol.ts";
import { Mouse, STEPS_A_SECOND } from "./mouse.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function plugIn(settle = async () => {}) {
  const seen = { x: 0, y: 0, held: new Set() };
  const mouse = new Mouse({
    settle,
    move(x, y) {
      seen.x += x;
      seen.y += y;
    },
    setButton(button, isDown) {
      expect(seen.held.has(button)).toBe(!isDown);
      seen.held[isDown ? "add" : "delete"](button);
    },
  });
  return { mouse, seen };
}

test("good steps add up, bad ones do nothing, and no button stays down", () => {
  const distance = fc.integer({ min: -LONGEST_STEP, max: LONGEST_STEP });
  const good = fc.record({ x: distance, y: distance, buttons: fc.nat(511) });
  const wrong = fc.constantFrom(0.5, "1", null, undefined, [1], LONGEST_STEP + 1, -1e99);
  const bad = fc
    .tuple(good, fc.constantFrom("x", "y", "buttons"), wrong)
    .map(([step, key, value]) => ({ ...step, [key]: value, isBad: true }));
  fc.assert(
    fc.property(fc.array(fc.oneof(good, bad)), (steps) => {
      const { mouse, seen } = plugIn();
      for (const step of steps) mouse.step(step);
      const counted = steps.filter(({ isBad }) => !isBad);
      for (const axis of "xy") expect(seen[axis]).toBe(counted.reduce((sum, step) => sum + step[axis], 0));
      expect([...seen.held].reduce((mask, button) => mask + 2 ** (button - 1), 0)).toBe(counted.at(-1)?.buttons ?? 0);
      mouse.unplug();
      mouse.step({ x: 0, y: 0, buttons: 1 });
      expect(seen.held.size).toBe(0);
    }),
  );
});

test("beyond the limit only releases count, until a second has passed and the device has caught up", async () => {
  let catchUp;
  const { mouse, seen } = plugIn(
    () =>
      new Promise((resolve) => {
        catchUp = resolve;
      }),
  );
  for (let count = 0; count < 2 * STEPS_A_SECOND; count++) mouse.step({ x: 1, y: 0, buttons: 1 });
  await vi.advanceTimersByTimeAsync(5000);
  mouse.step({ x: 1, y: 0, buttons: 4 });
  expect(seen).toEqual({ x: STEPS_A_SECOND, y: 0, held: new Set() });
  catchUp();
  await vi.advanceTimersByTimeAsync(0);
  mouse.step({ x: 1, y: 0, buttons: 4 });
  expect(seen).toEqual({ x: STEPS_A_SECOND + 1, y: 0, held: new Set([3]) });
});
