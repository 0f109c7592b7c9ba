import fc from "fast-check";
import { expect, test } from "vitest";
import { filedName, inUtf8, isUtf8, parseLocale } from "./names.ts";

test.each([
  ["de_DE", "de_DE.UTF-8"],
  ["de_DE.ISO-8859-15@euro", "de_DE.UTF-8"],
  [' "pt-br.utf8"\r', "pt_BR.UTF-8"],
  ["sr_RS@latin", "sr_RS.UTF-8@latin"],
  ["UTF-8", undefined],
  ["../../etc", undefined],
])("%j in UTF-8 is %s", (name, expected) => {
  expect(inUtf8(name)).toBe(expected);
});

test("any text has a language and a filed name, and its UTF-8 form is stable", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom("de", "_AT", "UTF-8", "euro", ..."_.@-/ \nx") }), (name) => {
      expect(name.startsWith(parseLocale(name).language)).toBe(true);
      expect(parseLocale(filedName(name)).modifier).toBe(parseLocale(name).modifier);
      const converted = inUtf8(name);
      if (converted) expect([isUtf8(converted), inUtf8(converted)]).toEqual([true, converted]);
    }),
  );
});
