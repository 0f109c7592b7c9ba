import fc from "fast-check";
import { expect, test } from "vitest";
import { boxToScreen, clip, formatView, parseView, toScreen, viewOf } from "./view.ts";

const length = fc.integer({ min: 1, max: 8000 });
const views = fc
  .tuple(length, length, fc.nat(999), fc.nat(999), fc.double({ min: 0.001, max: 1, noNaN: true }))
  .map(([width, height, x, y, scale]) =>
    viewOf({ width: width + x, height: height + y }, { x, y, width, height }, scale),
  );

test("a view survives its text", () => {
  fc.assert(fc.property(views, (view) => void expect(parseView(formatView(view), view.screen)).toEqual(view)));
});

test("a pixel of the picture leads into the part of the screen that it shows", () => {
  fc.assert(
    fc.property(views, fc.nat(), fc.nat(), (view, across, down) => {
      const [x, y] = [across % view.picture.width, down % view.picture.height];
      const shown = boxToScreen(view, { x, y, width: 1, height: 1 });
      const point = toScreen(view, x, y);
      expect(clip(shown, view.screen)).toEqual(shown);
      expect(point.x >= shown.x && point.x < shown.x + shown.width).toBe(true);
      expect(point.y >= shown.y && point.y < shown.y + shown.height).toBe(true);
    }),
  );
});

test.each(["", "9x9:9x9+1+0:9x9", "9x9:9x9+0+0:10x9", "9x9:0x9+0+0:0x9"])("%j is no view", (text) => {
  expect(() => parseView(text, { width: 9, height: 9 })).toThrow("is no view");
});
