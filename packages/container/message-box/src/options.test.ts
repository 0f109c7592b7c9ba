import fc from "fast-check";
import { expect, test } from "vitest";
import { parseOptions } from "./options.ts";

test("any text arrives whole, in both ways to write an option", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (text) => {
      const escaped = text.replaceAll("\\", "\\\\");
      for (const args of [["--text", escaped], [`--text=${escaped}`]]) expect(parseOptions(args).text).toBe(text);
    }),
  );
});

test("buttons are read as yad reads them", () => {
  expect(parseOptions(["--button=gtk-ok:0", "--button=_Later!icon!tip:7", "--button=Third"]).buttons).toEqual([
    { label: "OK", status: 0 },
    { label: "Later", status: 7 },
    { label: "Third", status: 2 },
  ]);
  expect(() => parseOptions(["--button=Run:ls"])).toThrow("Use the command yad.");
});
