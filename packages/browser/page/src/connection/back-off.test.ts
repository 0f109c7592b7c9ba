import { expect, test } from "vitest";
import { delayAfter } from "./back-off.ts";

test("the first retry comes at once, and later ones back off up to the limit", () => {
  const delays = [1, 2, 3, 4, 5, 6, 7, 5000].map((failures) => delayAfter(failures, 5000));
  expect(delays).toEqual([0, 250, 500, 1000, 2000, 4000, 5000, 5000]);
});

test("a limit of nothing does not make a busy loop", () => {
  expect(delayAfter(9, 0)).toBe(250);
});
