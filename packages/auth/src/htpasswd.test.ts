import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEntries, withUser } from "./htpasswd.ts";
import { faultOfName } from "./rules.ts";

const pairs = (text) => parseEntries(text).map(({ name, hash }) => [name, hash]);

test("comments, blank lines, stray spaces and a third field are understood, and kept", () => {
  const text = "# staff\n\n ada : one \nbob:two:Bob B.\nada:again";
  expect(pairs(text)).toEqual([
    ["ada", "one"],
    ["bob", "two"],
    ["ada", "again"],
  ]);
  expect(withUser(text, "ada", "new")).toBe("# staff\n\nada:new\nbob:two:Bob B.\n");
});

test("setting or removing any valid name changes that user alone", () => {
  const names = fc.oneof(fc.constantFrom("a", "b"), fc.string({ unit: "binary" })).filter((name) => !faultOfName(name));
  const texts = fc.string({ unit: fc.constantFrom(..."ab:# \n"), maxLength: 40, size: "max" });
  fc.assert(
    fc.property(texts, names, fc.constantFrom("hash", undefined), (text, name, hash) => {
      const after = pairs(withUser(text, name, hash));
      const isOther = ([other]) => other !== name;
      expect(after.filter(isOther)).toEqual(pairs(text).filter(isOther));
      expect(after.filter((pair) => !isOther(pair))).toEqual(hash ? [[name, hash]] : []);
    }),
  );
});
