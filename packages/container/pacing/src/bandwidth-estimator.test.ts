import fc from "fast-check";
import { expect, test } from "vitest";
import { BandwidthEstimator } from "./bandwidth-estimator.ts";

test("a sender who heeds it learns the rate of any link, and keeps the queue short", () => {
  const wire = fc.record({
    bytesPerMs: fc.integer({ min: 100, max: 12_000 }),
    roundTrip: fc.integer({ min: 1, max: 200 }),
  });
  fc.assert(
    fc.property(wire, fc.integer({ min: 4000, max: 60_000 }), ({ bytesPerMs, roundTrip }, picture) => {
      const bandwidth = new BandwidthEstimator();
      bandwidth.noteSent(9, 1, "vnc", 0);
      bandwidth.noteAnswer(roundTrip);
      const answers = [];
      let [now, free, idle, queue] = [roundTrip, 0, 0, 0];
      while (now < 12_000) {
        while (bandwidth.hasRoomForScreen) {
          bandwidth.noteSent(picture, 1, "vnc", now);
          if (now > 8000) idle += Math.max(0, now - free);
          free = Math.max(free, now) + picture / bytesPerMs;
          answers.push(free + roundTrip);
        }
        if (now > 8000) queue = Math.max(queue, free - now);
        now = answers.shift();
        bandwidth.noteAnswer(now);
      }
      expect(queue).toBeLessThan(200 + (2 * picture) / bytesPerMs);
      // A picture that fills the window alone has to arrive before the next is sent.
      expect(idle).toBeLessThan(0.5 * 4000);
      expect(bandwidth.bytesPerMs / bytesPerMs).toBeCloseTo(1, 1);
    }),
    { numRuns: 40 },
  );
});

test("a viewer who answers nothing is noticed", () => {
  const bandwidth = new BandwidthEstimator();
  const ignored = Array.from({ length: 5000 }, (_, now) => bandwidth.noteSent(9, 1, "vnc", now) ?? bandwidth.isIgnored);
  expect(ignored.indexOf(true)).toBe(4096);
});
