import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { shellWord } from "../shell-word.ts";
import { parseDesktopEntry } from "./desktop-entry.ts";

const FILE = "/usr/share/applications/kde/a.desktop";
const wordsOf = (exec) => parseDesktopEntry(FILE, `[Desktop Entry]\nName=My App\nIcon=pic\nExec=${exec}`).words;

test("arguments that are written as the specification says reach the program unchanged", () => {
  const write = (word) =>
    `"${word.replace(/["`$\\]/g, "\\$&")}"`.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("%", "%%");
  const holds = (words) => {
    const line = wordsOf(words.map(write).join("  ")).map(shellWord).join(" ");
    expect(execFileSync("sh", ["-c", `printf '%s|' ${line}`], { encoding: "utf8" })).toBe(`${words.join("|")}|`);
  };
  const word = fc.string({ unit: fc.constantFrom(..."fs é'\"$`\\;#*%~=\n") });
  fc.assert(fc.property(fc.array(word, { minLength: 1, maxLength: 4 }), holds), { numRuns: 60 });
});

test.each([
  ["a %f %F %u %U %d %D %n %N %v %m", ["a"]],
  ["a --open=%u -x", ["a", "-x"]],
  ["a %i -title %c %k 5%%", ["a", "--icon", "pic", "-title", "My App", FILE, "5%"]],
  ["sh -c 'a \"b\" %F'", ["sh", "-c", 'a "b" ']],
  ['a "open', []],
])("Exec=%s", (exec, words) => expect(wordsOf(exec)).toEqual(words));

test("only the entry's own untranslated keys count, however the file was saved", () => {
  const text = `\ufeff# Name=No\n[Desktop Entry] \nName[de]=Nein\nName = Yes\\sindeed \nName[fr]=Non\nExec=a\nTerminal=True
[Desktop Action new]\nName=New\nExec=a --new\nIcon=new`;
  expect(parseDesktopEntry(FILE, text.replaceAll("\n", "\r\n"))).toMatchObject({
    id: "kde-a",
    name: "Yes indeed",
    words: ["a"],
    icon: undefined,
    terminal: true,
  });
});
