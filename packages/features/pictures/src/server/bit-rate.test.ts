import fc from "fast-check";
import { expect, test } from "vitest";
import { BitRate } from "./bit-rate.ts";

const [FRAME_MS, CEILING] = [33, 8e6];

test("after any change of the link, the rate settles below what it carries, and uses more than half", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 400_000, max: 10e6 }), { minLength: 2, maxLength: 4 }), (capacities) => {
      const rate = new BitRate(capacities[0], CEILING, 0);
      let [now, queuedMs] = [0, 0];
      for (const capacity of capacities) {
        const late = [];
        for (let frame = 0; frame < 300; frame++) {
          now += FRAME_MS;
          queuedMs = Math.max(0, queuedMs - FRAME_MS);
          // As the scheduler does, which makes no frame for a late link.
          if (queuedMs < 80) {
            queuedMs += (FRAME_MS * rate.value) / capacity;
            rate.note({ bytes: (FRAME_MS * rate.value) / 8000, delayMs: queuedMs });
          }
          rate.review(now, { capacity, lateness: queuedMs }, CEILING);
          if (frame >= 150) late.push(rate.value / capacity);
        }
        expect(Math.max(...late)).toBeLessThanOrEqual(1);
        expect(Math.min(...late)).toBeGreaterThan(0.5);
      }
    }),
  );
});
