import fc from "fast-check";
import { expect, test } from "vitest";
import { entriesOf, usersOf } from "./htpasswd.ts";

const hashOf = (number) => `{SHA}${String(number).padStart(27, "0")}=`;

test("the table answers as a Map of each name's first line would", () => {
  const name = fc.string({ unit: fc.constantFrom(..."abé漢😀"), minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(
      fc.array(name, { size: "medium" }),
      name,
      fc.nat(),
      fc.constantFrom("utf8", "utf16le"),
      (names, other, number, encoding) => {
        const text = `\uFEFF${names.map((each, at) => `${each}:${hashOf(at)}\n`).join("")}`;
        const [table, distinct] = [usersOf(Buffer.from(text, encoding)), [...new Set(names)]];
        const expected = (each) => (names.includes(each) ? hashOf(names.indexOf(each)) : undefined);
        for (const each of [...names, other]) expect(table.get(each)).toBe(expected(each));
        expect([table.size, table.firstNames(3)]).toEqual([distinct.length, distinct.slice(0, 3)]);
        expect(names.length > 0 ? distinct.map(expected) : [undefined]).toContain(table.anyHash(number));
      },
    ),
  );
});

test("a file of many blocks keeps its lines and their numbers", () => {
  const file = Buffer.from(Array.from({ length: 5000 }, (_, at) => `user${at}:${hashOf(at)}\r\n`).join(""));
  expect([...entriesOf(file)].every(({ name, line }, at) => name === `user${at}` && line === at + 1)).toBe(true);
  expect(usersOf(file).size).toBe(5000);
});
