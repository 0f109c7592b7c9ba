import { keysymOf, needsSpareKey } from "@baseimage-gui/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BORROWED_AT_ONCE } from "./keycode-allocator.ts";
import { KEYS_AT_ONCE, partsToType } from "./text-parts.ts";

test("the parts hold the whole text, and none needs more keys than there are", () => {
  const run = fc.tuple(fc.string({ unit: "grapheme", maxLength: 20 }), fc.nat(60));
  const text = fc.array(run).map((runs) => runs.map(([part, count]) => part.repeat(count)).join("\n\t"));
  fc.assert(
    fc.property(text, (given) => {
      const parts = partsToType(given);
      expect(parts.flat()).toEqual([...given].map(keysymOf));
      expect(parts.filter((part) => part.length > KEYS_AT_ONCE)).toEqual([]);
      expect(parts.filter((part) => new Set(part.filter(needsSpareKey)).size > BORROWED_AT_ONCE)).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

test("every kind of line end is one Return, and other control characters press nothing", () => {
  expect(partsToType("a\r\nb\rc\u001b\u007f\u0085\ud800")).toEqual([[0x61, 0xff0d, 0x62, 0xff0d, 0x63]]);
});
