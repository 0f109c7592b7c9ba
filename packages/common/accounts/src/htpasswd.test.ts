import fc from "fast-check";
import { expect, test } from "vitest";
import { entriesOf, withUser } from "./htpasswd.ts";
import { faultOfName } from "./rules.ts";

const pairs = (file) => [...entriesOf(Buffer.from(file))].map(({ name, hash }) => [name, hash]);
const latin1 = (text) => Buffer.from(text, "latin1");
const utf16 = (text) => Buffer.from(text, "utf16le");

test("comments, blank lines, stray spaces and a third field are understood, and kept", () => {
  const text = "# staff\n\n ada : one \nbob:two:Bob B.\nada:again";
  expect(pairs(text)).toEqual([
    ["ada", "one"],
    ["bob", "two"],
    ["ada", "again"],
  ]);
  expect(`${withUser(Buffer.from(text), "ada", "new")}`).toBe("# staff\n\nada:new\nbob:two:Bob B.\n");
});

test("Latin-1 costs only a line whose name has it, and every byte of it is kept", () => {
  const file = latin1("# équipe\r\nzoë:one\r\nbob:two:Bob Müller\r\n");
  expect(pairs(file)).toEqual([
    [undefined, "one"],
    ["bob", "two"],
  ]);
  expect(withUser(file, "zoë", "new")).toEqual(Buffer.concat([file, Buffer.from("zoë:new\n")]));
});

const TEXT = "zoë:one\r\n日本:two\r\n";
test.for([
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["bare carriage returns", Buffer.from(TEXT.replaceAll("\n", ""))],
  ["UTF-16", utf16(`\uFEFF${TEXT}`)],
  ["UTF-16 without a mark", utf16(TEXT)],
  ["big-endian UTF-16", utf16(`\uFEFF${TEXT}`).swap16()],
  ["UTF-16 to which a shell has added", Buffer.concat([utf16("\uFEFFzoë:one\r\n"), Buffer.from("日本:two\n")])],
  ["the same, big-endian", Buffer.concat([utf16("\uFEFFzoë:one\r\n").swap16(), Buffer.from("日本:two\n")])],
])("%s is read, and added to", ([, file]) => {
  expect(pairs(withUser(file, "ada", "new"))).toEqual([
    ["zoë", "one"],
    ["日本", "two"],
    ["ada", "new"],
  ]);
});

test("setting or removing any valid name changes that user alone", () => {
  const names = fc.oneof(fc.constantFrom("a", "b"), fc.string({ unit: "binary" })).filter((name) => !faultOfName(name));
  const files = fc
    .string({ unit: fc.constantFrom(..."ab:# \n\r\xe9\0"), maxLength: 40, size: "max" })
    .map((text) => latin1(`#.\n${text}`));
  fc.assert(
    fc.property(files, names, fc.constantFrom("hash", undefined), (file, name, hash) => {
      const after = pairs(withUser(file, name, hash));
      const isOther = ([other]) => other !== name;
      expect(after.filter(isOther)).toEqual(pairs(file).filter(isOther));
      expect(after.filter((pair) => !isOther(pair))).toEqual(hash ? [[name, hash]] : []);
    }),
  );
});

test("whatever bytes a file holds, a new user comes after them", () => {
  fc.assert(
    fc.property(fc.uint8Array({ size: "medium" }), (bytes) => {
      const file = Buffer.concat([latin1("#.\n"), bytes]);
      expect(withUser(file, "newcomer", "hash").subarray(0, file.length)).toEqual(file);
    }),
  );
});
