import fc from "fast-check";
import { expect, test } from "vitest";
import { formatBind, parseBind } from "./binds.ts";

test("a mount goes to the engine as it was given, with one spelling of its target", () => {
  const name = fc.stringMatching(/^[a-z é,]{1,8}$/);
  const [starts, slashes] = [fc.constantFrom("", "/", "C:\\"), fc.constantFrom("", "/", "/.")];
  fc.assert(
    fc.property(starts, name, name, slashes, fc.constantFrom("", ":ro", ":z,ro"), (start, from, to, slash, options) => {
      expect(formatBind(parseBind(`${start}${from}:/${to}${slash}${options}`))).toBe(
        `${start}${from}:/${to}${options}`,
      );
    }),
  );
});

test("a relative source is a folder here, and half a mount is none", () => {
  const sources = ["./a:/b", "a/b:/b", "/a", "a:b", ":/b"].map((text) => parseBind(text)?.source);
  expect(sources).toEqual([`${process.cwd()}/a`, `${process.cwd()}/a/b`, undefined, undefined, undefined]);
});
