import fc from "fast-check";
import { expect, test } from "vitest";
import { WheelAxis } from "./wheel.ts";

function notches(deltas, rest) {
  const axis = new WheelAxis();
  return deltas.map((delta) => axis.notchesOf({ deltaMode: 0, page: 600, delta, ...rest }));
}

test("however a distance is cut up, it scrolls as far", () => {
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  fc.assert(
    fc.property(fc.array(fc.nat(9000)), fc.constantFrom(1, -1), (tenths, sign) => {
      const scrolled = sum(notches(tenths.map((each) => (sign * each) / 10)));
      expect(scrolled).toBe(sign * Math.floor(sum(tenths) / 1200) || 0);
    }),
  );
});

test.each([
  ["turning back forgets the rest", [100, -120, 100, 20], {}, [0, -1, 0, 1]],
  ["three lines are a notch", [3, 1, 2, -6], { deltaMode: 1 }, [1, 0, 1, -2]],
  [
    "a mouse's notch is one, whatever its lines, and merged ones count",
    [12, 6, 18],
    { deltaMode: 1, wheelDelta: -120 },
    [2, 1, 3],
  ],
  ["a page is its length", [1], { deltaMode: 2 }, [5]],
  ["one event has a limit, and nonsense does nothing", [1.2e9, Number.NaN, Infinity, 120], {}, [100, 0, 0, 1]],
  ["a mouse's short notch is a whole one", [100, 4], { wheelDelta: -120 }, [1, 1]],
  ["a touchpad's step is no notch", [40], { wheelDelta: -120 }, [0]],
])("%s", (_, deltas, rest, expected) => {
  expect(notches(deltas, rest)).toEqual(expected);
});
