import fc from "fast-check";
import { expect, test } from "vitest";
import { BORROWED_AT_ONCE, KeycodeAllocator } from "./keycode-allocator.ts";

const SPARE = [8, 93, 97, 103, 120, 132, 149, 154, 168, 178, 183, 184, 197, 202, 217, 219, 222, 230, 248];
const batch = fc.array(fc.integer({ min: 0x1000400, max: 0x1000420 }), { maxLength: BORROWED_AT_ONCE });

test("each batch gets its keys, while the batch before, the layout and some spare keys stay as they are", () => {
  const property = fc.property(fc.array(batch, { maxLength: 30 }), (batches) => {
    const keymap = new Map(Array.from({ length: 248 }, (_, at) => [at + 8, [SPARE.includes(at + 8) ? 0 : at + 8]]));
    const allocator = new KeycodeAllocator();
    for (const [at, keysyms] of batches.entries()) {
      for (const [key, keysym] of allocator.plan(keymap, keysyms)) {
        expect(SPARE.slice(0, -6)).toContain(key);
        keymap.set(key, [keysym]);
      }
      expect([...keymap.values()].flat()).toEqual(expect.arrayContaining([...keysyms, ...(batches[at - 1] ?? [])]));
      expect(allocator.plan(keymap, keysyms).size).toBe(0);
    }
  });
  fc.assert(property, { numRuns: 25 });
});
