import fc from "fast-check";
import { expect, test } from "vitest";
import { parseCombination } from "./keys.ts";

test.each([
  ["Ctrl+S", [0xffe3, 0x73]],
  ["ctrl + shift + f5", [0xffe3, 0xffe1, 0xffc2]],
  ["ctrl++", [0xffe3, 0x2b]],
  ["+", [0x2b]],
  ["A", [0x41]],
  ["Enter", [0xff0d]],
  ["backspace", [0xff08]],
  ["€", [0x10020ac]],
  ["ctrl+", undefined],
  ["constructor", undefined],
])("%s", (text, expected) => {
  expect(parseCombination(text)).toEqual(expected);
});

test("any text gives keysyms or nothing", () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom("+", " ", "ctrl", "a", "\0", "é", "\ud800", "__proto__") }),
      (text) => {
        for (const keysym of parseCombination(text) ?? []) expect(keysym).toBeGreaterThan(0x1f);
      },
    ),
  );
});
