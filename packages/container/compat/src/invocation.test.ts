import fc from "fast-check";
import { expect, test } from "vitest";
import { parseRequest } from "./invocation.ts";

const options = fc.shuffledSubarray(["--skip-startup-files", "--skip-runit", "--quiet"]);

test("whatever follows -- is the command, word for word", () => {
  fc.assert(
    fc.property(options, fc.array(fc.oneof(fc.string(), fc.constantFrom("--", "--quiet"))), (given, command) => {
      expect(parseRequest(["--my-init", ...given, "--", ...command]).myInit).toEqual({
        skipsStartupFiles: given.includes("--skip-startup-files"),
        skipsServices: given.includes("--skip-runit"),
        isQuiet: given.includes("--quiet"),
        command,
      });
    }),
  );
});

test("a command needs no --", () => {
  expect(parseRequest(["--my-init", "--quiet", "ls", "-l"]).myInit.command).toEqual(["ls", "-l"]);
});

test.each([
  [["--my-init", "--loud"]],
  [["--workers", "0", "true"]],
  [["--workers", "257", "true"]],
  [["--workers", "2"]],
])("%j is refused", (args) => {
  expect(() => parseRequest(args)).toThrow("The container has not started.");
});
