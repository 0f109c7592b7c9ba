import { hull } from "@baseimage-gui/protocol";
import { Encoding, FENCE_REQUEST } from "@baseimage-gui/rfb/client-messages";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ServerReader } from "./server-reader.ts";

const cuts = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
function feed(reader, bytes, lengths) {
  const passed = [];
  for (let [at, turn] = [0, 0]; at < bytes.length; turn++) {
    const piece = Buffer.from(bytes.subarray(at, at + lengths[turn % lengths.length]));
    at += piece.length;
    passed.push(Buffer.from(reader.read(piece)));
    piece.fill(0x99);
  }
  return Buffer.concat(passed);
}

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const short = (number) => [number >> 8, number & 0xff];
const long = (number) => [...short(number >>> 16), ...short(number & 0xffff)];
/** These bytes would pass for a message of an unknown type. */
const filler = (length) => Buffer.alloc(length, 0x99);
const counted = (length) =>
  join(
    length < 128
      ? [length]
      : length < 16_384
        ? [length | 128, length >> 7]
        : [length | 128, (length >> 7) | 128, length >> 14],
    filler(length),
  );
const compressed = (plain, length) => (plain < 12 ? filler(plain) : counted(length));

const BODIES = {
  raw: ({ width, height }) => [Encoding.raw, filler(4 * width * height)],
  copy: () => [Encoding.copy, filler(4)],
  fill: () => [Encoding.tight, [0x80], filler(3)],
  jpeg: (_, length) => [Encoding.tight, [0x90], counted(length)],
  plain: ({ width, height }, length) => [Encoding.tight, [0], compressed(3 * width * height, length)],
  mono: ({ width, height }, length) => [
    Encoding.tight,
    [0x50, 1, 1],
    filler(6),
    compressed(Math.ceil(width / 8) * height, length),
  ],
  indexed: ({ width, height }, length) => [
    Encoding.tight,
    [0x60, 1, 4],
    filler(15),
    compressed(width * height, length),
  ],
};
const side = fc.integer({ min: 1, max: 20 });
const rectangle = fc.record({
  kind: fc.constantFrom(...Object.keys(BODIES)),
  box: fc.record({ x: fc.nat(2000), y: fc.nat(2000), width: side, height: side }),
  length: fc.oneof(fc.nat(200), fc.nat(20_000)),
});
function packRectangle({ kind, box, length }) {
  const [encoding, ...body] = BODIES[kind](box, length);
  return join([box.x, box.y, box.width, box.height].flatMap(short), long(encoding), ...body);
}
const around = (rectangles) => rectangles.map(({ box }) => box).reduce(hull, undefined);

const fromServer = fc.oneof(
  fc.tuple(fc.array(rectangle, { maxLength: 4 }), fc.boolean()).map(([all, isCounted]) => {
    const end = isCounted ? [] : join(Buffer.alloc(8), long(Encoding.lastRectangle));
    const jpegs = all.filter(({ kind }) => kind === "jpeg");
    const lossyBytes = jpegs.reduce((sum, { length }) => sum + length, 0);
    const pack = (some) => join([0, 0], short(isCounted ? all.length : 0xffff), ...some.map(packRectangle), end);
    const [boxes, copied] = [all.map(({ box }) => box), around(all.filter(({ kind }) => kind === "copy"))];
    const muted = pack(all.filter(({ kind }) => isCounted || kind !== "raw"));
    return { bytes: pack(all), muted, seen: [{ boxes, copied, lossy: around(jpegs), lossyBytes }] };
  }),
  fc
    .integer({ min: -500, max: 500 })
    .map((length) => ({ bytes: join([3, 0, 0, 0], long(length), filler(Math.abs(length))), seen: [] })),
  fc.constant({ bytes: [2], seen: [] }),
  fc.constant({ bytes: FENCE_REQUEST, seen: [FENCE_REQUEST] }),
);

test("the server's messages are followed however they are cut, and lose nothing but raw pixels while muted", () => {
  fc.assert(
    fc.property(fc.array(fromServer, { maxLength: 6 }), cuts, fc.boolean(), (messages, lengths, isMuted) => {
      const seen = [];
      const note = (thing) => seen.push(thing);
      const reader = new ServerReader({ onInit: note, onUpdate: note, onFence: note, isMuted: () => isMuted });
      const init = join(short(800), short(600), filler(16), long(3), "app");
      const passed = feed(reader, join(init, ...messages.map(({ bytes }) => bytes)), lengths);
      expect(passed.equals(join(init, ...messages.map(({ bytes, muted }) => (isMuted && muted) || bytes)))).toBe(true);
      expect(seen).toEqual([{ width: 800, height: 600 }, ...messages.flatMap((message) => message.seen)]);
      expect(reader.isBetweenMessages).toBe(true);
      reader.read(Buffer.of(0));
      expect(reader.isBetweenMessages).toBe(false);
    }),
  );
});
