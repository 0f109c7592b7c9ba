import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePageMessage } from "./page-messages.ts";

const parse = (value) => parsePageMessage(Buffer.from(JSON.stringify(value)));

test("the page's messages come through, without what else they carry", () => {
  const message = fc.oneof(
    fc.record({ type: fc.constant("part"), data: fc.base64String() }),
    fc.record({ type: fc.constant("activate"), window: fc.nat() }),
    fc.record({
      type: fc.constant("tray"),
      item: fc.string(),
      action: fc.oneof(fc.constantFrom("activate", "menu"), fc.integer()),
    }),
    fc.record({ type: fc.constant("writeClipboard"), contentType: fc.constantFrom("text/plain", "image/png") }),
    fc.record({ type: fc.constant("sizing"), wantsSize: fc.boolean(), hasSize: fc.boolean() }),
    fc.record({
      type: fc.constant("lendKeys"),
      keysyms: fc.array(fc.integer({ min: 1, max: 0x110ffff }), { maxLength: 6 }),
    }),
    fc.record({ type: fc.constantFrom("readClipboard", "settle") }),
  );
  fc.assert(fc.property(message, (sent) => void expect(parse({ ...sent, more: 1 })).toEqual(sent)));
});

test("anything else is refused", () => {
  fc.assert(fc.property(fc.uint8Array(), (bytes) => parsePageMessage(Buffer.from(bytes)) === undefined));
  fc.assert(fc.property(fc.jsonValue(), (value) => parse(value) === undefined));
  for (const window of [-1, 0.5, 2 ** 32, "1"]) expect(parse({ type: "activate", window })).toBeUndefined();
  expect(parse({ type: "writeClipboard", contentType: "text/html" })).toBeUndefined();
  expect(parse({ type: "part", data: "A".repeat(400_000) })).toBeUndefined();
});
