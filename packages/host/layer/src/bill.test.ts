import { expect, test } from "vitest";
import { debianComponent, licencesIn, npmComponent } from "./bill.ts";

test("licences come from a machine-readable copyright file, each once", () => {
  const fields = "Files: *\nLicense: GPL-2+ or MIT, and ISC\n text\n\nLicense: MIT\n License: quoted\n";
  expect(licencesIn(`Format: 1.0\n${fields}`)).toEqual(["GPL-2+", "ISC", "MIT"]);
  expect(licencesIn("License: see below")).toEqual([]);
});

test("a Debian package's URL is escaped, and names its source package", () => {
  expect(debianComponent("libstdc++6\t1:14.2+b1\tarm64\tgcc-14 (14.2)", "13", "free form")).toMatchObject({
    purl: "pkg:deb/debian/libstdc%2B%2B6@1%3A14.2%2Bb1?arch=arm64&distro=debian-13&upstream=gcc-14%4014.2",
    licenses: [{ license: { name: "See /opt/base/share/doc/libstdc++6/copyright" } }],
  });
});

test("an npm package's scope is escaped", () => {
  expect(npmComponent({ name: "@novnc/novnc", version: "1.7.0", licence: "MPL-2.0" })).toMatchObject({
    purl: "pkg:npm/%40novnc/novnc@1.7.0",
    licenses: [{ expression: "MPL-2.0" }],
  });
});
