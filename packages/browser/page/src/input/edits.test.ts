import fc from "fast-check";
import { expect, test } from "vitest";
import { editBetween } from "./edits.ts";

const characters = fc.array(fc.constantFrom("a", "b", " ", "\n", "é", "你", "😀", "😁", "👍🏽", "\u200b"));

test("its keys turn any text into any other", () => {
  fc.assert(
    fc.property(characters, characters, (before, after) => {
      const { backspaces, text } = editBetween(before.join(""), after.join(""));
      expect(before.slice(0, before.length - backspaces).join("") + text).toBe(after.join(""));
    }),
  );
});

test("what has not changed is not typed again", () => {
  expect(editBetween("say teh", "say the ")).toEqual({ backspaces: 2, text: "he " });
  expect(editBetween("e", "e\u0301")).toEqual({ backspaces: 0, text: "\u0301" });
});
