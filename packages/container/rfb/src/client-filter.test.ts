import { CHANNEL_MESSAGE_LIMIT, packMessage, unpackMessage } from "@baseimage-gui/protocol";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ClientFilter } from "./client-filter.ts";
import {
  CLIPBOARD_EMPTY,
  EMPTY_CUT_TEXT,
  Encoding,
  pointerEvent,
  SHARED,
  setDesktopSize,
  setEncodings,
} from "./client-messages.ts";
import { ClientReader } from "./client-reader.ts";
import { ProtocolError } from "./wire.ts";

const LONGEST_CLIPBOARD = 100;
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const fixed = (type, length) => bytes(length - 1).map((rest) => Buffer.of(type, ...rest));
const int32 = (value) => Buffer.from(new Int32Array([value]).buffer).reverse();
const clipboard = (min, max) =>
  fc
    .tuple(fc.integer({ min, max }), fc.constantFrom(1, -1))
    .map(([length, sign]) => Buffer.of(6, 0, 0, 0, ...int32(sign * length), ...Buffer.alloc(length, 0x99)));

const looking = fc.oneof(
  fixed(0, 20),
  fixed(3, 10),
  fixed(150, 10),
  fc.uint8Array().map((payload) => Buffer.of(248, 0, 0, 0, 0, 0, 0, 0, payload.length, ...payload)),
  fc.array(fc.nat(16)).map(setEncodings),
);
const acting = fc.oneof(
  fixed(4, 8),
  fixed(5, 6),
  fixed(250, 4),
  bytes(10).map((rest) => Buffer.of(255, 0, ...rest)),
  bytes(16).map((screen) => Buffer.of(251, 0, 1, 0, 1, 0, 1, 0, ...screen)),
  clipboard(0, LONGEST_CLIPBOARD),
);
const channelMessage = fc.tuple(fc.record({ type: fc.string({ unit: "grapheme" }) }), fc.uint8Array());
const cuts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

/** Collects into `found` even if the reader throws. */
function read(messages, lengths = [Infinity], found = []) {
  const [stream, reader] = [Buffer.concat(messages), new ClientReader(LONGEST_CLIPBOARD, () => {})];
  for (let [at, turn] = [0, 0]; at < stream.length; at += lengths[turn++ % lengths.length]) {
    for (const message of reader.read(stream.subarray(at, at + lengths[turn % lengths.length]))) found.push(message);
  }
  return found;
}

const watch = (messages, filter = new ClientFilter("view")) =>
  messages.flatMap((message) => filter.pass(message) ?? []);

test("messages come out whole and in order however they are cut, but for too long a clipboard", () => {
  const packed = channelMessage.map((parts) => Buffer.from(packMessage(...parts)));
  const any = fc.oneof(looking, acting, packed, clipboard(LONGEST_CLIPBOARD + 1, 900));
  fc.assert(
    fc.property(fc.array(any), cuts, (sent, lengths) => {
      const isTooLong = (each) => each[0] === 6 && each.length > 8 + LONGEST_CLIPBOARD;
      const inPlaceOf = (each) => (each.readInt32BE(4) < 0 ? CLIPBOARD_EMPTY : EMPTY_CUT_TEXT);
      expect(read(sent, lengths)).toEqual(sent.flatMap((each) => (isTooLong(each) ? inPlaceOf(each) : each)));
    }),
  );
});

test("a pointer's message has one more byte only while the extended buttons are agreed on", () => {
  const [plain, extended] = [pointerEvent(128, 3, 4), Buffer.of(...pointerEvent(128, 3, 4), 1)];
  const sent = [plain, setEncodings([Encoding.extendedMouseButtons]), extended, setEncodings([]), plain];
  expect(read(sent)).toEqual(sent);
});

test("a message of the channel is read as it was written, and one over the limit is refused by its head", () => {
  fc.assert(fc.property(channelMessage, (parts) => void expect(unpackMessage(packMessage(...parts))).toEqual(parts)));
  const long = { type: "x".repeat(70_000) };
  expect(unpackMessage(packMessage(long))[0]).toEqual(long);
  const head = packMessage({ type: "large" }, new Uint8Array(CHANNEL_MESSAGE_LIMIT)).subarray(0, 8);
  expect(() => read([head])).toThrow("too long a message");
});

test("of a watcher, looking passes whole, acting is dropped, and no one is shut out", () => {
  const marked = (messages, passes) => messages.map((message) => [message, passes]);
  fc.assert(
    fc.property(fc.array(fc.oneof(marked(looking, true), marked(acting, false))), (sent) => {
      expect(watch(sent.map(([message]) => message))).toEqual(
        sent.flatMap(([message, passes]) => (passes ? message : [])),
      );
    }),
  );
  expect(new ClientFilter("view").open(Buffer.of(0)).subarray(0, 1)).toEqual(SHARED);
});

test("no garbage of a watcher's reaches the server as anything but looking", () => {
  const pieces = fc.array(fc.oneof(looking, acting, fc.uint8Array({ maxLength: 3 })), { minLength: 1 });
  fc.assert(
    fc.property(pieces, cuts, (sent, lengths) => {
      const found = [];
      try {
        read(sent, lengths, found);
      } catch (error) {
        expect(error).toBeInstanceOf(ProtocolError);
      }
      // Read as the server would.
      for (let rest = Buffer.concat(watch(found)); rest.length > 0; ) {
        const length = { 0: 20, 2: 4 + 4 * rest.readUInt16BE(2), 3: 10, 150: 10, 248: 9 + rest[8] }[rest[0]];
        expect(length).toBeLessThanOrEqual(rest.length);
        if (rest[0] === 2) expect(rest.readInt32BE(length - 4)).toBe(Encoding.extendedClipboard);
        rest = rest.subarray(length);
      }
    }),
    { numRuns: 1000 },
  );
});

test("a watcher cannot make the server pile up answers, but may answer the server's fences without end", () => {
  const flood = (hex) => () => watch(Array(5000).fill(Buffer.from(hex, "hex")));
  expect(flood("f80000000000000000")).not.toThrow();
  expect(flood("f80000008000000000")).toThrow("too many answers");
  expect(flood("96000000000000010001")).toThrow("too many answers");
});

test("too large a screen becomes one that the server refuses", () => {
  const onTooLarge = vi.fn();
  const filter = new ClientFilter("control", 800 * 600, onTooLarge);
  expect(filter.pass(setDesktopSize(600, 800))).toEqual(setDesktopSize(600, 800));
  expect(filter.pass(setDesktopSize(800, 601))).toEqual(setDesktopSize(0, 0));
  expect(onTooLarge.mock.calls).toEqual([[800, 601]]);
});
