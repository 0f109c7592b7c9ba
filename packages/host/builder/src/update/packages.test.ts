import fc from "fast-check";
import { expect, test } from "vitest";
import { comparePackages, parseApkDatabase, parseDpkgStatus } from "./packages.ts";
import { compareVersions } from "./versions.ts";

const packages = fc
  .dictionary(fc.stringMatching(/^[a-d][a-d+.-]$/), fc.stringMatching(/^(\d:)?\d[\da~+.]{0,4}(-\d)?$/))
  .map((versions) => new Map(Object.entries(versions)));
const written = (all, stanza) => [...all].map(([name, version]) => `${stanza(name, version)}\n\n`).join("");

test("both databases are read back, without what is only remembered or virtual", () => {
  const dpkg = (name, version, state = "installed", architecture = "amd64") =>
    `Package: ${name}\nStatus: install ok ${state}\nArchitecture: ${architecture}\nVersion: ${version}\nDescription: x\n Version: 0\n .`;
  const others = `${dpkg("gone", "1", "config-files")}\n\n${dpkg("libc6", "2", "installed", "i386")}\n`;
  const holds = (all) => {
    expect(parseDpkgStatus(written(all, dpkg) + others, "amd64")).toEqual(new Map([...all, ["libc6:i386", "2"]]));
    const apk = written(all, (name, version) => `C:Q1=\nP:${name}\nV:${version}\np:so:x=1\nF:usr\nR:x`);
    expect(parseApkDatabase(`${apk}P:.build\nV:20250101.1200\nT:virtual meta package\n`)).toEqual(all);
  };
  fc.assert(fc.property(packages, holds));
});

test("the changes lead from the old packages to the new ones", () => {
  const holds = (before, after) => {
    const result = new Map(before);
    for (const { name, from, to } of Object.values(comparePackages(before, after)).flat()) {
      expect([from, from === to]).toEqual([before.get(name) ?? null, false]);
      if (to === null) result.delete(name);
      else result.set(name, to);
    }
    expect(result).toEqual(after);
  };
  fc.assert(fc.property(packages, packages, holds));
});

test.for([
  [["1.0~rc1", "1.0", "1.0-1~deb13u1", "1.0-1", "1.0-1+b1", "1.0-1+deb13u1", "1.0-10", "1.0a", "1.9", "1.10", "1:0.1"]],
  [["3.1_beta2-r0", "3.1_rc1-r0", "3.1-r0", "3.1-r9", "3.1-r10", "3.1_p1-r0", "3.2-r0"]],
])("%j are in order", ([versions]) => {
  for (const [i, a] of versions.entries())
    for (const [j, b] of versions.entries()) expect(compareVersions(a, b), `${a} ${b}`).toBe(Math.sign(i - j));
});
