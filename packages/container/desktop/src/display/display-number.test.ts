import fc from "fast-check";
import { expect, test } from "vitest";
import { parseBusyDisplays } from "./display-number.ts";

test("listening sockets count, abstract or not, and connected ones do not", () => {
  const sockets = fc.array(fc.record({ number: fc.nat(20), listens: fc.boolean(), mark: fc.constantFrom("", "@") }));
  fc.assert(
    fc.property(sockets, (list) => {
      const rows = list.map(
        ({ number, listens, mark }) =>
          `0000: 00000002 00000000 000${Number(listens)}0000 0001 01  123 ${mark}/tmp/.X11-unix/X${number}`,
      );
      const expected = list.filter(({ listens }) => listens).map(({ number }) => number);
      expect(parseBusyDisplays(["Num RefCount Protocol Flags Type St Inode Path", ...rows, ""].join("\n"))).toEqual(
        new Set(expected),
      );
    }),
  );
});
