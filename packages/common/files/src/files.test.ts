import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { decodeText, fillRandomly, readTextFile, writeFileAtomically } from "./index.ts";

const folder = mkdtempSync(`${tmpdir()}/files-`);
afterAll(() => rmSync(folder, { recursive: true }));

const encoders = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
];

test("text reads the same in every encoding, with any line ends", () => {
  const lines = fc.array(fc.string({ unit: "grapheme" }));
  fc.assert(
    fc.property(
      lines,
      fc.constantFrom(...encoders),
      fc.constantFrom("", "\uFEFF"),
      fc.constantFrom("\n", "\r\n", "\r\r\n"),
      (rest, encode, mark, end) => {
        expect(decodeText(encode(mark + ["x", ...rest].join(end)))).toBe(["x", ...rest].join("\n"));
      },
    ),
  );
});

test("no bytes give text with a zero or a carriage return", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      expect(decodeText(Buffer.from(bytes)) ?? "").not.toMatch(/[\0\r]/);
    }),
  );
});

test("a folder and a file over the limit are explained", () => {
  writeFileSync(`${folder}/big`, "12345");
  expect(() => readTextFile(`${folder}/big`, "So.", 4)).toThrow("has 5 bytes, and the limit is 4. So.");
  expect(() => readTextFile(folder, "So.")).toThrow("is a folder");
  expect(readTextFile(`${folder}/missing`, "So.")).toBeUndefined();
});

test("an atomic write replaces a link, and a failed one leaves nothing", () => {
  mkdirSync(`${folder}/atomic/occupied`, { recursive: true });
  writeFileSync(`${folder}/victim`, "safe");
  symlinkSync(`${folder}/victim`, `${folder}/atomic/file`);
  writeFileAtomically(`${folder}/atomic/file`, "new", { mode: 0o640 });
  expect([readFileSync(`${folder}/victim`, "utf8"), statSync(`${folder}/atomic/file`).mode & 0o777]).toEqual([
    "safe",
    0o640,
  ]);
  expect(() => writeFileAtomically(`${folder}/atomic/occupied`, "new")).toThrow();
  expect(readdirSync(`${folder}/atomic`)).toEqual(["file", "occupied"]);
});

test("random numbers fill the whole array, whatever their width", () => {
  const numbers = [...fillRandomly(new BigUint64Array(32)), ...fillRandomly(new BigUint64Array(32))];
  expect(new Set([0n, ...numbers]).size).toBe(65);
});
