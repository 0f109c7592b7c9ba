import fc from "fast-check";
import { expect, test } from "vitest";
import { holderOf, parseMounts } from "./mounts.ts";

const line = (point, options = "rw,relatime") => `1 0 8:1 / ${point} ${options} shared:1 - ext4 source rw\n`;

test("a mount point of any name is read back", () => {
  const escaped = (path) =>
    path.replace(/[ \t\n\\]/g, (sign) => `\\${sign.charCodeAt(0).toString(8).padStart(3, "0")}`);
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..." \t\n\\-040é") }), fc.boolean(), (name, isReadOnly) => {
      const text = line(escaped(`/${name}`), isReadOnly ? "ro,relatime" : "rw");
      expect(parseMounts(text)).toMatchObject([{ point: `/${name}`, type: "ext4", isReadOnly }]);
    }),
  );
});

test("a path lies on the deepest mount above it, by whole names", () => {
  const mounts = parseMounts(["/run/user", "/", "/run"].map((point) => line(point)).join(""));
  const points = ["/run/user/1", "/run/users", "/run", "/runs"].map((path) => holderOf(path, mounts).point);
  expect(points).toEqual(["/run/user", "/run", "/run", "/"]);
});
