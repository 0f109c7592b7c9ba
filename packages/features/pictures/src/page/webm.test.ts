import fc from "fast-check";
import { expect, test } from "vitest";
import { webmFrame } from "./webm.ts";

/** The elements in these bytes, as pairs of id and content (RFC 8794, section 4). */
function elementsIn(bytes) {
  if (bytes.length === 0) return [];
  const widthAt = (at) => Math.clz32(bytes[at]) - 23;
  const [idEnd, width] = [widthAt(0), widthAt(widthAt(0))];
  const end = idEnd + width + bytes.readUIntBE(idEnd, width) - 2 ** (7 * width);
  return [[bytes.toString("hex", 0, idEnd), bytes.subarray(idEnd + width, end)], ...elementsIn(bytes.subarray(end))];
}

test("a frame is one cluster with its time, its kind and its bytes", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 3000 }), fc.boolean(), fc.maxSafeNat(), (frame, isKey, time) => {
      const [[id, cluster], ...more] = elementsIn(Buffer.from(webmFrame(frame, isKey, time)));
      expect([id, more]).toEqual(["1f43b675", []]);
      const { e7: timestamp, a3: block } = Object.fromEntries(elementsIn(cluster));
      expect(Number.parseInt(timestamp.toString("hex"), 16)).toBe(time);
      expect([...block]).toEqual([0x81, 0, 0, isKey ? 0x80 : 0, ...frame]);
    }),
  );
});
