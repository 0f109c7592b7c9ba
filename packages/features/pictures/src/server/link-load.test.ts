import fc from "fast-check";
import { expect, test } from "vitest";
import { LinkLoad } from "./link-load.ts";

/** A film of 30 frames a second, as JPEG while the link is not tight. Returns the share of the time that it is. */
function play(load, { jpegBytes, bytesPerMs }, from, to) {
  let tightMs = 0;
  for (let now = from; now < to; ) {
    const isTight = load.isTight(now);
    load.note(isTight ? 0 : jpegBytes, bytesPerMs, now);
    const ms = isTight ? 33 : Math.max(33, jpegBytes / bytesPerMs);
    now += ms;
    if (isTight) tightMs += ms;
  }
  return tightMs / (to - from);
}

const jpegBytes = fc.integer({ min: 5000, max: 200_000 });
/** The link's rate, as a multiple of what JPEG needs. */
const linkOf = (bytes, times) => ({ jpegBytes: bytes, bytesPerMs: (times * bytes) / 33 });

test("a link is tight if JPEG fills it, and never if that needs half of it", () => {
  fc.assert(
    fc.property(
      jpegBytes,
      fc.integer({ min: 3, max: 110 }),
      fc.integer({ min: 2, max: 99 }),
      (bytes, percent, times) => {
        expect(play(new LinkLoad(), linkOf(bytes, percent / 100), 0, 30_000)).toBeGreaterThan(0.85);
        expect(play(new LinkLoad(), linkOf(bytes, times), 0, 30_000)).toBe(0);
      },
    ),
  );
});

test("a link that recovers gets JPEG again, and a pause ends the judgement", () => {
  fc.assert(
    fc.property(jpegBytes, (bytes) => {
      const load = new LinkLoad();
      play(load, linkOf(bytes, 0.5), 0, 3000);
      play(load, linkOf(bytes, 4), 3000, 5000);
      expect(play(load, linkOf(bytes, 4), 5000, 9000)).toBe(0);
      play(load, linkOf(bytes, 0.5), 9000, 12_000);
      expect([load.isTight(12_000), load.isTight(14_000)]).toEqual([true, false]);
    }),
  );
});
