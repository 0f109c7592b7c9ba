import fc from "fast-check";
import { expect, test } from "vitest";
import { parseControl } from "./control.ts";

test("a size is taken only within its limits", () => {
  fc.assert(
    fc.property(fc.integer({ min: -5, max: 1200 }), fc.integer({ min: -5, max: 600 }), (columns, rows) => {
      const fits = columns > 0 && columns <= 1000 && rows > 0 && rows <= 500;
      expect(parseControl(`resize:${columns},${rows}`)).toEqual(fits ? { type: "resize", columns, rows } : undefined);
    }),
  );
});
