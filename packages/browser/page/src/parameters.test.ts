import fc from "fast-check";
import { expect, test } from "vitest";
import { flag, oneOf, parameter, whole, withoutParameter } from "./parameters.ts";

const text = (value) => value;

test("the fragment wins over the query, unless it makes no sense", () => {
  expect(parameter("quality", whole(0, 9), { hash: "#quality=3", search: "?quality=4" })).toBe(3);
  expect(parameter("quality", whole(0, 9), { hash: "#quality=10", search: "?a=b&quality=4" })).toBe(4);
  expect(parameter("resize", oneOf("off", "scale"), { hash: "", search: "?resize=Scale" })).toBe("scale");
  expect(parameter("resize", oneOf("off"), { hash: "", search: "?resize=what" })).toBeUndefined();
});

test("0, no, false and off are false, and anything else is true", () => {
  expect(["0", "No", "FALSE", "off"].map(flag)).toEqual([false, false, false, false]);
  expect(["1", "true", "yes", ""].map(flag)).toEqual([true, true, true, true]);
});

test("any value comes back as it was encoded, and a plus sign stays one", () => {
  fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), (value) => {
      expect(parameter("password", text, { hash: `#x&password=${encodeURIComponent(value)}`, search: "" })).toBe(value);
    }),
  );
  expect(parameter("password", text, { hash: "", search: "?password=a+b%" })).toBe("a+b%");
});

test("a parameter is taken out however it is spelt, and the others stay as they were written", () => {
  const other = fc.constantFrom("a=b+c", "x", "passwords=1", "q=password=1", "%zz");
  const secret = fc.constantFrom("password=a%26b", "p%61ssword=x", "password", "password=");
  const pairs = fc.array(
    fc.oneof(
      other.map((pair) => [pair, true]),
      secret.map((pair) => [pair, false]),
    ),
  );
  fc.assert(
    fc.property(fc.constantFrom("?", "#"), pairs, (mark, all) => {
      const kept = all.filter(([, stays]) => stays).map(([pair]) => pair);
      const left = withoutParameter(mark + all.map(([pair]) => pair).join("&"), "password");
      expect(left).toBe(kept.length > 0 ? mark + kept.join("&") : "");
    }),
  );
});
