import fc from "fast-check";
import { expect, test } from "vitest";
import { CLIPBOARD_NOTICES_ONLY, Encoding, SHARED, setEncodings } from "./client-messages.ts";
import { ViewOnlyFilter } from "./view-only.ts";
import { HandshakeError } from "./wire.ts";

const OPENING = Buffer.concat([SHARED, setEncodings([]), CLIPBOARD_NOTICES_ONLY]);
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const fixed = (type, length) => bytes(length - 1).map((rest) => Buffer.of(type, ...rest));
const int32 = (value) => Buffer.from(new Int32Array([value]).buffer).reverse();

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
  fc
    .tuple(fc.uint8Array(), fc.constantFrom(1, -1))
    .map(([text, sign]) => Buffer.of(6, 0, 0, 0, ...int32(sign * text.length), ...text)),
);
const cuts = fc.array(fc.nat(300));

/** Collects into `passed` even if the filter throws. */
function filter(stream, at, passed = []) {
  const instance = new ViewOnlyFilter();
  const ends = [...at.toSorted((a, b) => a - b), Number.POSITIVE_INFINITY];
  for (const [index, end] of ends.entries()) passed.push(instance.pass(stream.subarray(ends[index - 1] ?? 0, end)));
  return Buffer.concat(passed);
}

test("however the stream is cut, looking passes whole and acting is dropped", () => {
  const messages = fc.array(
    fc.oneof(
      looking.map((message) => [message, true]),
      acting.map((message) => [message, false]),
    ),
  );
  fc.assert(
    fc.property(fc.nat(255), messages, cuts, (clientInit, sent, at) => {
      const stream = Buffer.concat([Buffer.of(clientInit), ...sent.map(([message]) => message)]);
      expect(filter(stream, at)).toEqual(
        Buffer.concat([OPENING, ...sent.filter(([, passes]) => passes).map(([message]) => message)]),
      );
    }),
  );
});

test("no garbage reaches the server as anything but looking", () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(looking, acting, fc.uint8Array({ maxLength: 3 })), { minLength: 1 }),
      cuts,
      (pieces, at) => {
        const passed = [];
        try {
          filter(Buffer.concat([Buffer.of(0), ...pieces]), at, passed);
        } catch (error) {
          expect(error).toBeInstanceOf(HandshakeError);
        }
        // Read as the server would.
        for (let rest = Buffer.concat(passed).subarray(OPENING.length); rest.length > 0; ) {
          const length = { 0: 20, 2: 4 + 4 * rest.readUInt16BE(2), 3: 10, 150: 10, 248: 9 + rest[8] }[rest[0]];
          expect(length).toBeLessThanOrEqual(rest.length);
          if (rest[0] === 2) expect(rest.readInt32BE(length - 4)).toBe(Encoding.extendedClipboard);
          rest = rest.subarray(length);
        }
      },
    ),
    { numRuns: 1000 },
  );
});

test("the extended mouse buttons are never agreed on", () => {
  const passed = filter(Buffer.concat([SHARED, setEncodings([7, Encoding.extendedMouseButtons])]), []);
  expect(passed.subarray(OPENING.length)).toEqual(setEncodings([7]));
});

test("a viewer cannot make the server pile up answers, but may answer the server's fences without end", () => {
  const flood = (hex) => () => new ViewOnlyFilter().pass(Buffer.from(`01${hex.repeat(5000)}`, "hex"));
  expect(flood("f80000000000000000")).not.toThrow();
  expect(flood("f80000008000000000")).toThrow("too many answers");
  expect(flood("96000000000000010001")).toThrow("too many answers");
});
