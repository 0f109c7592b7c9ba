import fc from "fast-check";
import { expect, test } from "vitest";
import { withoutXvncOptions, xvncOption } from "./xvnc-options.ts";

const value = fc.stringMatching(/^[a-z/=\d]{1,8}$/);
const others = fc.array(fc.constantFrom("-depth", "24", "-desktop=rfbauth", "rfbauth", "-rfbauthx=1", "-localhost"));
const option = fc
  .tuple(fc.constantFrom("rfbauth", "RFBAuth", "passwordfile"), fc.constantFrom("-", "--", ""), fc.boolean(), value)
  .map(([name, dashes, isApart, text]) => ({
    text,
    words: isApart && dashes ? [dashes + name, text] : [`${dashes}${name}=${text}`],
  }));

test("an option is found and removed however it is spelt, and its last value counts", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(others, option)), others, (parts, tail) => {
      const words = [...parts.flatMap(([before, { words }]) => [...before, ...words]), ...tail];
      expect(xvncOption(words, "rfbauth", "PasswordFile")).toBe(parts.at(-1)?.[1].text);
      const rest = [...parts.flatMap(([before]) => before), ...tail];
      expect(withoutXvncOptions(words, "rfbauth", "PasswordFile")).toEqual(rest);
    }),
  );
});

test("a switch leaves the next word alone", () => {
  expect(xvncOption(["-localhost", ":0"], "localhost")).toBe("1");
  expect(withoutXvncOptions(["-localhost", ":0"], "localhost")).toEqual([":0"]);
});
