import { ExplainedError } from "@baseimage-gui/errors";
import fc from "fast-check";
import { expect, test } from "vitest";
import { valueFiles } from "./service-files.ts";

test.each([
  ["interval", "HOURLY", { interval: 3600 }],
  ["interval", "daily\n", { interval: 86_400 }],
  ["interval", "weekly", { interval: 604_800 }],
  ["interval", "monthly", { interval: 2_592_000 }],
  ["interval", "yearly", { interval: 31_536_000 }],
  ["sync", "", { sync: true }],
  ["sync", " Off \nyes", { sync: false }],
  ["umask", "0777", { umask: 0o777 }],
  ["priority", "-20", { priority: -20 }],
  ["sgid", "root\n \n5\n", { groups: [0, 5] }],
  ["environment", "# note\nA=b=c \n\nD=", { environment: { A: "b=c ", D: "" } }],
])("%s reads %j", (file, text, expected) => {
  expect(valueFiles[file](text, "/file")).toEqual(expected);
});

test("any text is read, or refused with the file's name", () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(valueFiles)), fc.string({ unit: "binary-ascii" }), (read, text) => {
      try {
        read(text, "/some/file");
      } catch (error) {
        expect(error).toBeInstanceOf(ExplainedError);
        expect(error.message).toMatch(/^[^\n]*\/some\/file[^\n]*$/);
      }
    }),
  );
});

test("a bad line of an environment is not quoted", () => {
  expect(() => valueFiles.environment("A=1\nPASSWORD = hunter2", "/file")).toThrow(/^Line 2 of \/file(?!.*hunter2)/);
});
