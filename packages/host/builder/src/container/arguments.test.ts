import { realpathSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { placeArguments } from "./arguments.ts";
import { parseBind } from "./binds.ts";

const files = ["note", ".ssh/key", "letters/a b.txt", "letters/old/c", "letters-2/d", "a:b/e"];
const home = realpathSync(folderWith(Object.fromEntries(files.map((name) => [name, ""]))));
afterEach(() => vi.unstubAllEnvs());

function place(words, changes = {}) {
  vi.stubEnv("HOME", home);
  const findInside = async (paths) => paths.filter((path) => ["/config/own", "/bin/sh"].includes(path));
  return placeArguments(words, { binds: [], isLocal: true, canMount: true, findInside, ...changes });
}

test("a file in a mounted folder gets its path there, and another has its folder mounted once", async () => {
  symlinkSync("letters/old/c", join(home, "link"));
  const binds = [`${home}/letters:/storage`, `${home}/letters/old:/old`, "volume:/config"].map(parseBind);
  const given = [relative(".", `${home}/letters/a b.txt`), `${home}/link`, `${home}/letters-2/d`, `${home}/letters-2`];
  expect(await place(given, { binds })).toMatchObject({
    words: ["/storage/a b.txt", "/old/c", `/host${home}/letters-2/d`, `/host${home}/letters-2`],
    binds: [{ source: `${home}/letters-2`, isFile: false }],
    notes: [expect.stringContaining(`The folder ${home}/letters-2 is mounted`)],
  });
});

test("of a home folder or its settings, only the file is mounted", async () => {
  const { binds } = await place([`${home}/note`, `${home}/.ssh/key`]);
  expect(binds).toMatchObject([{ source: `${home}/note` }, { source: `${home}/.ssh/key` }]);
});

test("options, URLs and the container's paths pass as they are", async () => {
  const word = fc.oneof(fc.webUrl(), fc.stringMatching(/^-[ -~]*$/), fc.constantFrom("/config/own", "/bin/sh"));
  const holds = async (words) => void expect(await place(words)).toMatchObject({ words, binds: [] });
  await fc.assert(fc.asyncProperty(fc.array(word), holds));
});

test("a word that may be a misspelt file is named, unless it is an option's plain value", async () => {
  const { notes } = await place(["notse.txt", "--size", "12", "--new", "./draft"]);
  expect(notes).toEqual([expect.stringContaining("'notse.txt'"), expect.stringContaining("'./draft'")]);
});

test.for([
  ["./missing", {}, "exists neither here nor in the container"],
  ["/config/missing", {}, "exists neither"],
  ["/", {}, "add -v /:/storage"],
  [home, {}, "is a home folder"],
  ["/dev/null", {}, "neither a file nor a folder"],
  [`${home}/a:b/e`, {}, "has a colon"],
  ["two\nlines", {}, "line break"],
  [`${home}/note`, { isLocal: false }, "another machine"],
  [`${home}/note`, { canMount: false }, "in no folder that the container has"],
])("%j with %j is refused", ([word, changes, words]) => expect(place([word], changes)).rejects.toThrow(words));
