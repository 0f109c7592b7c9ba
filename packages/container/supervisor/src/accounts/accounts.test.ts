import fc from "fast-check";
import { expect, test } from "vitest";
import { buildAccounts } from "./accounts.ts";

const ids = fc.constantFrom(0, 1, 2, 100, 1000, 1001);
const accounts = fc.uniqueArray(fc.record({ name: fc.constantFrom(..."abcde"), id: ids }), {
  comparator: (a, b) => a.name === b.name || a.id === b.id,
});
const rows = (list, ...rest) => list.map(({ name, id }) => [name, "x", String(id), ...rest]);

test("definitions and app always win, and the image's other accounts stay", () => {
  fc.assert(
    fc.property(accounts, accounts, ids, fc.array(ids), (image, defined, gid, groups) => {
      const inherited = { passwd: [], shadow: [], gshadow: [], group: rows(image, "") };
      const app = { uid: 1000, gid, groups, home: "/config" };
      const { group, gshadow } = buildAccounts(inherited, {
        groups: defined.map((entry) => ({ ...entry, source: "" })),
        users: [],
        app,
      });
      const has = ({ name, id }) => group.some((row) => row[0] === name && row[2] === String(id));
      const isDefined = ({ name, id }) => defined.some((other) => other.name === name && other.id === id);
      const clashes = ({ name, id }) => defined.some((other) => other.name === name || other.id === id);

      expect(new Set(group.map(([name]) => name)).size).toBe(group.length);
      expect(gshadow.map(([name]) => name)).toEqual(group.map(([name]) => name));
      expect([...defined, { name: "app", id: gid }].every(has)).toBe(true);
      for (const entry of image) expect(has(entry)).toBe(isDefined(entry) || !clashes(entry));
      const joined = group.filter((row) => row[3] === "app").map((row) => Number(row[2]));
      expect(new Set(joined)).toEqual(new Set([gid, ...groups.filter((id) => id !== 0)]));
    }),
  );
});

test("a home that would break the file is refused", () => {
  const empty = { passwd: [], group: [], shadow: [], gshadow: [] };
  const app = { uid: 1, gid: 1, groups: [], home: "/a\nroot2:x:0:0" };
  expect(() => buildAccounts(empty, { groups: [], users: [], app })).toThrow("holds a colon or a line end");
});
