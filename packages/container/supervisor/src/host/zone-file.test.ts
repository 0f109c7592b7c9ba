import fc from "fast-check";
import { expect, test } from "vitest";
import { likeness, parseZoneFile } from "./zone-file.ts";

function block(transitions, timeSize) {
  const bytes = Buffer.alloc(44 + transitions.length * (timeSize + 1) + 6 + 4);
  bytes.write("TZif2");
  for (const [index, count] of [transitions.length, 1, 4].entries()) bytes.writeUInt32BE(count, 32 + 4 * index);
  if (timeSize === 8)
    for (const [index, moment] of transitions.entries()) bytes.writeBigInt64BE(moment, 44 + 8 * index);
  return bytes;
}
const encode = ({ transitions, rule }) =>
  Buffer.concat([block(transitions, 4), block(transitions, 8), Buffer.from(`\n${rule}\n`)]);
const zones = fc.record({
  transitions: fc.uniqueArray(fc.bigInt(-(2n ** 40n), 2n ** 40n)),
  rule: fc.constantFrom("", "UTC0", "CET-1CEST,M3.5.0,M10.5.0/3"),
});

test("a zone's file is read back, and no other is more like it", () => {
  fc.assert(
    fc.property(zones, zones, (zone, other) => {
      expect(parseZoneFile(encode(zone))).toEqual({ ...zone });
      expect(likeness(zone, zone)).toBeGreaterThanOrEqual(likeness(zone, other));
    }),
  );
});

test("a damaged file never throws", () => {
  fc.assert(
    fc.property(zones, fc.nat(), fc.nat(255), fc.nat(), (zone, place, byte, cut) => {
      const bytes = encode(zone);
      bytes[place % bytes.length] = byte;
      expect(() => [bytes, bytes.subarray(0, cut % bytes.length)].map(parseZoneFile)).not.toThrow();
    }),
  );
});
