import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { LONGEST_STEP } from "../protocol.ts";
import { Mouse, STEPS_A_SECOND } from "./mouse.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function plugIn() {
  const seen = { x: 0, y: 0, held: new Set() };
  const device = {
    move(x, y) {
      seen.x += x;
      seen.y += y;
    },
    setButton(button, isDown) {
      expect(seen.held.has(button)).toBe(!isDown);
      seen.held[isDown ? "add" : "delete"](button);
    },
  };
  return { mouse: new Mouse(), device, seen };
}

test("steps add up, and no button stays down", () => {
  const distance = fc.integer({ min: -LONGEST_STEP, max: LONGEST_STEP });
  fc.assert(
    fc.property(fc.array(fc.record({ x: distance, y: distance, buttons: fc.nat(511) })), (steps) => {
      const { mouse, device, seen } = plugIn();
      for (const step of steps) mouse.step(step, device);
      for (const axis of "xy") expect(seen[axis]).toBe(steps.reduce((sum, step) => sum + step[axis], 0));
      expect([...seen.held].reduce((mask, button) => mask + 2 ** (button - 1), 0)).toBe(steps.at(-1)?.buttons ?? 0);
      mouse.hold(0, device);
      expect(seen.held.size).toBe(0);
    }),
  );
});

test("beyond the limit only releases count, until a second has passed", () => {
  const { mouse, device, seen } = plugIn();
  for (let count = 0; count < 2 * STEPS_A_SECOND; count++) mouse.step({ x: 1, y: 0, buttons: 1 }, device);
  mouse.step({ x: 1, y: 0, buttons: 4 }, device);
  expect(seen).toEqual({ x: STEPS_A_SECOND, y: 0, held: new Set() });
  vi.advanceTimersByTime(1000);
  mouse.step({ x: 1, y: 0, buttons: 4 }, device);
  expect(seen).toEqual({ x: STEPS_A_SECOND + 1, y: 0, held: new Set([3]) });
});
