import fc from "fast-check";
import { expect, test } from "vitest";
import { wholeText } from "./files.ts";

test("a text that is cut anywhere loses only its unfinished character", () => {
  const texts = fc.string({ unit: "binary" }).filter((text) => !text.includes("\0"));
  fc.assert(
    fc.property(texts, fc.nat(40), (text, length) => {
      const part = Buffer.from(text).subarray(0, length);
      const whole = wholeText(part, true);
      expect(text.startsWith(whole.toString()) && part.length - whole.length < 4).toBe(true);
    }),
  );
});

test("other bytes are no text", () => {
  expect([wholeText(Buffer.of(65, 0), true), wholeText(Buffer.of(65, 0xe4), false)]).toEqual([undefined, undefined]);
});
