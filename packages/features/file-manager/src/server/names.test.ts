import fc from "fast-check";
import { expect, test } from "vitest";
import { checkName, checkPath, fromBytes, toBytes } from "./names.ts";

test("any bytes survive the way to the page and back", () => {
  const piece = fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.string({ unit: "binary", maxLength: 3 }));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat(pieces.map((each) => Buffer.from(each)));
      expect(toBytes(JSON.parse(JSON.stringify(fromBytes(bytes))))).toEqual(bytes);
    }),
  );
});

test("a name has one spelling, and a path no way up", () => {
  expect(checkName("\udcc3\udca9")).toBe("é");
  expect(checkPath("//a///b/")).toBe("/a/b");
  for (const path of ["a", "/a/../b", "/a/./b", "/a\0", `/${"é".repeat(128)}`, 5])
    expect(() => checkPath(path)).toThrow();
});
