import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { LONGEST_STEP } from "../protocol.ts";
import { INTERVAL_MS, Stepper } from "./stepper.ts";

test("steps are whole, lose less than a pixel in all, and keep their distance in time", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const distance = fc.oneof(fc.integer({ min: -16, max: 16 }), fc.integer({ min: -2e5, max: 2e5 })).map((n) => n / 8);
  fc.assert(
    fc.property(fc.array(fc.record({ x: distance, y: distance, ms: fc.nat(6) })), (moves) => {
      const steps = [];
      const stepper = new Stepper((step) => steps.push({ ...step, at: Date.now() }));
      for (const { x, y, ms } of moves) {
        stepper.move(x, y);
        vi.advanceTimersByTime(ms);
      }
      vi.runAllTimers();
      for (const axis of "xy") {
        const sum = (list) => list.reduce((total, each) => total + each[axis], 0);
        expect(Math.abs(sum(steps) - sum(moves))).toBeLessThan(1);
        expect(steps.every((step) => Number.isInteger(step[axis]) && Math.abs(step[axis]) <= LONGEST_STEP)).toBe(true);
      }
      expect(steps.slice(1).every(({ at }, index) => at - steps[index].at >= INTERVAL_MS)).toBe(true);
    }),
  );
});
