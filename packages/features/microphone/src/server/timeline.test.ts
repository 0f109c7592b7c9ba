import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAME_MS } from "../protocol.ts";
import { LONGEST_FILL_MS, MOST_AHEAD_MS, PATIENCE_MS, Timeline } from "./timeline.ts";

test("however frames come, what is delivered stays near the clock", () => {
  const steps = fc.array(fc.record({ pause: fc.nat(250), frames: fc.nat(60) }), { maxLength: 200 });
  fc.assert(
    fc.property(steps, (list) => {
      const timeline = new Timeline(0);
      let [now, delivered] = [0, 0];
      for (const { pause, frames } of list) {
        now += pause;
        delivered += FRAME_MS * timeline.takeSilence(now);
        for (let frame = 0; frame < frames; frame++) if (timeline.takesFrame(now)) delivered += FRAME_MS;
        expect(delivered - now).toBeLessThanOrEqual(MOST_AHEAD_MS + FRAME_MS);
        expect(now - delivered).toBeLessThanOrEqual(PATIENCE_MS);
      }
    }),
  );
});

test("speech that arrives unevenly is delivered whole, with no silence in it", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(60), { minLength: 20 }), (delays) => {
      const timeline = new Timeline(0);
      let now = 0;
      for (const [index, delay] of delays.entries()) {
        now = Math.max(now, index * FRAME_MS + delay);
        const silence = timeline.takeSilence(now);
        if (index > 0) expect(silence).toBe(0);
        expect(timeline.takesFrame(now)).toBe(true);
      }
    }),
  );
});

test("a container that was paused does not flood the recorder", () => {
  expect(new Timeline(0).takeSilence(3_600_000)).toBe(LONGEST_FILL_MS / FRAME_MS);
});
