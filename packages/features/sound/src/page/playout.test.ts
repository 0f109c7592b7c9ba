import fc from "fast-check";
import { expect, test } from "vitest";
import { CUSHION, LONGEST_WAIT, Playout } from "./playout.ts";

const FRAME = 0.02;

test("after any stalls and bursts, no frames overlap or wait long, and the delay comes back down", () => {
  const gap = fc.oneof(fc.constantFrom(0, FRAME), fc.double({ min: 0, max: 2, noNaN: true }));
  fc.assert(
    fc.property(fc.array(gap, { maxLength: 100, size: "max" }), (gaps) => {
      const playout = new Playout();
      let [now, end, wait] = [0, 0, 0];
      for (const pause of [...gaps, ...Array(200).fill(FRAME)]) {
        now += pause;
        const start = playout.place(now, FRAME);
        if (start === undefined) continue;
        expect(start).toBeGreaterThanOrEqual(Math.max(now, end));
        [end, wait] = [start + FRAME, start - now];
        expect(wait).toBeLessThanOrEqual(LONGEST_WAIT);
      }
      expect(wait).toBeLessThan(CUSHION + FRAME);
    }),
  );
});

test("a stream with a little jitter plays without a gap", () => {
  const playout = new Playout();
  for (let at = 0; at < 500; at++) {
    expect(playout.place(at * FRAME + (at % 3) * 0.01, FRAME)).toBeCloseTo(CUSHION + at * FRAME);
  }
});
