import fc from "fast-check";
import { expect, test } from "vitest";
import { appIdOf, DESKTOP_ID, desktopId, isUserName, WORD } from "./names.ts";

test("any names give safe and distinct ids", () => {
  const known = ["Ann", "ann", "a.b@example.org", "zoë", "zoë".normalize("NFD"), "x".repeat(128), "../..", '","'];
  fc.assert(
    fc.property(fc.uniqueArray(fc.string({ unit: "grapheme" })), fc.string({ unit: "grapheme" }), (more, image) => {
      const users = [...new Set([...known, ...more])];
      const ids = ["one", "two"].flatMap((gateway) => users.map((user) => desktopId(gateway, user, appIdOf(image))));
      expect(new Set(ids).size).toBe(2 * users.length);
      expect(appIdOf(image)).toMatch(WORD);
      expect(ids.filter((id) => !DESKTOP_ID.test(id) || id.length > 52)).toEqual([]);
    }),
  );
});

test("an id never changes, since it names a user's volume", () => {
  expect(desktopId("default", "zoë", "mousepad")).toBe("mousepad-dc2fc5b32db850eecc1197fbeb85");
});

test.each([
  ["registry.example:5000/team/Mousepad_2:1.0", "mousepad-2"],
  ["firefox@sha256:abc", "firefox"],
  ["./apps/7zip/", "zip"],
  [".", "desktop"],
])("%s has the id %s", (image, id) => expect(appIdOf(image)).toBe(id));

test.each(["", " ann", "a\nb", "é".repeat(65), "\ud800", 7])("%j is no user's name", (name) =>
  expect(isUserName(name)).toBe(false),
);
