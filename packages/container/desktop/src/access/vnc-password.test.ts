import fc from "fast-check";
import { expect, test } from "vitest";
import { passwordsIn } from "./vnc-password.ts";

test("control goes to the first line alone, or the file is refused by name", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b", " ", "\t", "\n", "12345678") });
  const holds = (content) => {
    let passwords;
    try {
      passwords = passwordsIn(content);
    } catch (error) {
      return void expect(error.message).toMatch(/^\/config\/\.vncpass_clear /);
    }
    expect(passwords[0]).toBe(content.split("\n")[0].trim());
    expect(passwords[0]).not.toBe("");
    expect(passwords[1]?.slice(0, 8)).not.toBe(passwords[0].slice(0, 8));
  };
  fc.assert(fc.property(text, holds));
  expect(passwordsIn(" one \ntwo\n\n")).toEqual(["one", "two"]);
});
