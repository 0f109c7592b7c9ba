import fc from "fast-check";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { parentsOf, readDockerfile, replaceParents } from "./dockerfile.ts";

test.each([
  ['ARG BASE="a:1"\nFROM ${BASE}', {}, ["a:1"]],
  ["ARG BASE=a:1\nFROM $BASE", { BASE: "b" }, ["b"]],
  ["ARG V\nARG BASE=a:${V:-2}\nFROM --platform=linux ${BASE} AS one\nARG BASE=c\nFROM $BASE", {}, ["a:2"]],
  ["FROM a AS One\nFROM scratch\nCOPY --from=one / /\nCOPY --from=0 / /\nCOPY --from=b:1 / /", {}, ["a", "b:1"]],
  ["# FROM x\nFROM a\nRUN echo \\\n# note\n  from y", {}, ["a"]],
])("the parents of %j", (text, args, expected) => {
  expect(parentsOf(text, args)).toEqual(expected);
});

test("case, spacing, line ends and continuations do not change the parents", () => {
  const line = fc.record({
    keyword: fc.constantFrom("FROM", "from", "  From"),
    gap: fc.constantFrom(" ", "\t", " \\\n ", " \\ \r\n"),
    image: fc.stringMatching(/^[a-z]{1,5}:[0-9]$/),
    end: fc.constantFrom("\n", "\r\n", " \n\n", "\r\n# FROM no\r\n"),
  });
  const holds = (lines) => {
    const text = lines.map(({ keyword, gap, image, end }) => keyword + gap + image + end).join("");
    expect(parentsOf(text, {})).toEqual([...new Set(lines.map(({ image }) => image))]);
    const ids = new Map(lines.map(({ image }) => [image, `new-${image}`]));
    expect(parentsOf(replaceParents(text, {}, ids), {})).toEqual([...ids.values()]);
  };
  fc.assert(fc.property(fc.array(line), holds));
});

test("a parent is replaced behind an argument, an option and a comment, and a stage is not", () => {
  const text = "ARG BASE=a\nFROM --platform=linux \\\n# note\n $BASE AS one\nFROM one\nRUN echo a\n";
  expect(replaceParents(text, {}, new Map([["a", "id"]]))).toBe(text.replace("$BASE", "id"));
});

test("a Dockerfile that no engine could read is refused by its cause", () => {
  expect(readDockerfile(folderWith({ Dockerfile: "\ufeffFROM a" }))).toBe("FROM a");
  expect(() => readDockerfile(folderWith({ Dockerfile: "FROM a\rRUN b\r" }))).toThrow("CR alone");
  expect(() => readDockerfile(folderWith())).toThrow("holds no Dockerfile");
  expect(() => readDockerfile(folderWith({ Dockerfile: Buffer.from("\ufeffFROM a", "utf16le") }))).toThrow("UTF-16");
  expect(() => readDockerfile(folderWith({ Dockerfile: "#".repeat(2 ** 20 + 1) }))).toThrow("larger than 1 MiB");
});
