import fc from "fast-check";
import { expect, test } from "vitest";
import { shrinker } from "./shrink.ts";

const side = fc
  .integer({ min: 1, max: 24 })
  .chain((from) => fc.tuple(fc.constant(from), fc.integer({ min: 1, max: from })));

/** How much of source pixel `at` lies in target pixel `target`, in source pixels. */
const overlap = (at, target, ratio) =>
  Math.max(0, Math.min(at + 1, (target + 1) * ratio) - Math.max(at, target * ratio));

test("each new pixel is the average of what it covers, however the rows are grouped", () => {
  fc.assert(
    fc.property(
      side,
      side,
      fc.integer({ min: 1, max: 9 }),
      fc.nat(999),
      ([width, across], [height, down], group, seed) => {
        const pixels = Buffer.from(
          Array.from({ length: 4 * width * height }, (_, at) => (at * at * 31 + seed * at) % 256),
        );
        const shrink = shrinker({ width, height }, { width: across, height: down });
        const parts = [];
        for (let at = 0; at < pixels.length; at += 4 * width * group)
          parts.push(shrink(pixels.subarray(at, at + 4 * width * group)));
        const small = Buffer.concat(parts);
        expect(small.length).toBe(4 * across * down);

        const [target, colour] = [seed % (across * down), seed % 3];
        let sum = 0;
        for (let at = 0; at < width * height; at++) {
          const share =
            overlap(at % width, target % across, width / across) *
            overlap(Math.floor(at / width), Math.floor(target / across), height / down);
          sum += share * pixels[4 * at + colour];
        }
        expect(Math.abs(small[4 * target + colour] - (sum * across * down) / (width * height))).toBeLessThan(0.501);
      },
    ),
  );
});
