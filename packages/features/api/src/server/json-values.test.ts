import fc from "fast-check";
import { expect, test } from "vitest";
import { valueCounter } from "./json-values.ts";

/** An empty list or object counts twice. */
const countOf = (value) =>
  value && typeof value === "object"
    ? 1 + (Object.values(value).reduce((sum, each) => sum + countOf(each), 0) || 1)
    : 1;

test("the values are counted however the text is cut, and whatever its strings hold", () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'"\\,{[]}a') });
  fc.assert(
    fc.property(fc.tuple(tricky, fc.jsonValue(), tricky), fc.nat(), (value, number) => {
      const [text, count] = [Buffer.from(JSON.stringify(value)), valueCounter()];
      count(text.subarray(0, number % text.length));
      expect(count(text.subarray(number % text.length))).toBe(countOf(value));
    }),
  );
});
