import fc from "fast-check";
import { expect, test } from "vitest";
import { FRAME_BYTES } from "../protocol.ts";
import { FrameCutter, TRAILING_FRAMES } from "./frames.ts";

test("however the bytes are split, all sound comes out, and silence only just after it", () => {
  const quiet = (count) => Array(count).fill(0);
  const recorded = Buffer.concat([0, 0, 1, 2, ...quiet(30), 3].map((byte) => Buffer.alloc(FRAME_BYTES, byte)));
  fc.assert(
    fc.property(fc.integer({ min: 100, max: 4 * FRAME_BYTES }), (size) => {
      const cutter = new FrameCutter();
      const frames = [];
      for (let at = 0; at < recorded.length; at += size) frames.push(...cutter.push(recorded.subarray(at, at + size)));
      expect(frames.map((frame) => frame.at(-1))).toEqual([1, 2, ...quiet(TRAILING_FRAMES), 3]);
    }),
  );
});
