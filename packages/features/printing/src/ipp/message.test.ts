import fc from "fast-check";
import { expect, test } from "vitest";
import { ATTRIBUTE_BYTES, decode, encode } from "./message.ts";
import { optionsOf, text } from "./values.ts";

const bytes = fc.uint8Array().map((array) => Buffer.from(array));
const values = fc.array(fc.record({ tag: fc.integer({ min: 0x10, max: 0xff }), bytes }), { minLength: 1 });
const attributes = fc.array(fc.tuple(fc.string({ minLength: 1 }), values)).map((pairs) => new Map(pairs));
const messages = fc.record({
  version: fc.nat(0xffff),
  code: fc.nat(0xffff),
  requestId: fc.nat(),
  groups: fc.array(fc.record({ tag: fc.constantFrom(1, 2, 4), attributes }), { maxLength: 3 }),
  document: bytes,
});

test("a message survives its encoding", () => {
  fc.assert(fc.property(messages, (message) => void expect(decode(encode(message))).toEqual(message)));
});

test("a message that is cut within its attributes is none", () => {
  fc.assert(
    fc.property(messages, fc.nat(), (message, cut) => {
      const whole = encode({ ...message, document: Buffer.alloc(0) });
      expect(decode(whole.subarray(0, cut % whole.length))).toBeUndefined();
    }),
  );
});

test("no damage makes the reader throw", () => {
  fc.assert(
    fc.property(messages, fc.array(fc.tuple(fc.nat(), fc.nat(255))), (message, changes) => {
      const whole = encode(message);
      for (const [at, byte] of changes) whole[at % whole.length] = byte;
      expect(() => optionsOf(decode(whole) ?? message)).not.toThrow();
    }),
  );
});

test("attributes have a limit, and the document has none here", () => {
  const message = (attributes, document) =>
    encode({ version: 0x200, code: 2, requestId: 1, groups: [{ tag: 1, attributes }], document });
  const half = "x".repeat(ATTRIBUTE_BYTES / 2);
  expect(decode(message(new Map([["a", text(half, half)]]), Buffer.alloc(0)))).toBeUndefined();
  expect(decode(message(new Map(), Buffer.alloc(2 * ATTRIBUTE_BYTES))).document.length).toBe(2 * ATTRIBUTE_BYTES);
});
