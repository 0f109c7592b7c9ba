import fc from "fast-check";
import { expect, test } from "vitest";
import { fitInto } from "./geometry.ts";

const [length, place] = [fc.integer({ min: 1, max: 4000 }), fc.integer({ min: -4000, max: 4000 })];

test("any box ends up on the screen, as large as it can be, and then stays where it is", () => {
  const boxes = fc.record({ x: place, y: place, width: length, height: length });
  fc.assert(
    fc.property(boxes, fc.record({ width: length, height: length }), (box, screen) => {
      const fitted = fitInto(box, screen);
      const { x, y, width, height } = fitted;
      expect(Math.min(x, y, screen.width - x - width, screen.height - y - height)).toBeGreaterThanOrEqual(0);
      expect([box.width, screen.width]).toContain(width);
      expect([box.height, screen.height]).toContain(height);
      expect(fitInto(fitted, screen)).toEqual(fitted);
    }),
  );
});
