import fc from "fast-check";
import { expect, test } from "vitest";
import { LINE_LIMIT, LineSplitter } from "./line-splitter.ts";
import { elfLoader, parseScriptHead, readBytes } from "./script-file.ts";

function split(chunks) {
  const splitter = new LineSplitter();
  return [...chunks.flatMap((chunk) => splitter.push(chunk)), ...splitter.flush()];
}

test("lines do not depend on where the output was cut", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."a\r\né😀") }), fc.array(fc.nat(40)), (text, cuts) => {
      const bytes = Buffer.from(text);
      const ends = [...cuts.sort((a, b) => a - b), bytes.length];
      const expected = text.split(/\r\n|\r|\n/);
      if (expected.at(-1) === "") expected.pop();
      expect(split(ends.map((end, index) => bytes.subarray(ends[index - 1] ?? 0, end)))).toEqual(expected);
    }),
  );
});

test("a line over the limit comes in pieces", () => {
  expect(split([Buffer.alloc(LINE_LIMIT * 2 + 1, "x")]).map((line) => line.length)).toEqual([
    LINE_LIMIT,
    LINE_LIMIT,
    1,
  ]);
});

test.each([
  ["#!/bin/sh\n", ["/bin/sh"], undefined],
  ["#! /usr/bin/env  -S a b \r\n", ["/usr/bin/env", "-S a b"], "has Windows line ends (CRLF)"],
  ["\uFEFF#!/bin/sh\n", ["/bin/sh"], "starts with a byte-order mark"],
  ["#!/bin/sh\npayload\r\n\0\0", ["/bin/sh"], undefined],
  ["echo\n", undefined, undefined],
])("the head of %j", (text, interpreter, damage) => {
  expect(parseScriptHead(Buffer.from(text))).toEqual({ interpreter, damage });
});

test("a real program's loader is found, and no damaged header throws", () => {
  const head = readBytes("/bin/sh");
  expect(elfLoader("/bin/sh", head)).toMatch(/^\/lib.*\/ld-/);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { size: "medium" }), (changes) => {
      const damaged = Buffer.from(head);
      for (const [at, value] of changes) damaged[at] = value;
      elfLoader("/bin/sh", damaged);
      parseScriptHead(damaged.subarray(4));
    }),
  );
});
