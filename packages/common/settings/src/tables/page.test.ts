import { expect, test } from "vitest";
import { page } from "./page.ts";

const { parse } = page.DISPLAY_SCALE.kind;

test("DISPLAY_SCALE is read as people write it", () => {
  expect(["2", "1.5", "1,25", "150%", "200 %"].map(parse)).toEqual([2, 1.5, 1.25, 1.5, 2]);
  expect(["auto", "Auto"].map(parse)).toEqual(["auto", "auto"]);
  for (const text of ["0", "0.5", "5", "192", "two", "1e0", ""]) expect(parse(text)).toBeUndefined();
});
