import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { elf, exe, jar } from "../../../../../test/builder/sample-programs.ts";
import { identify } from "./kind.ts";
import { parseSource } from "./source.ts";

const nameOf = (name, content) => identify({ name, head: Buffer.from(content), tail: Buffer.from(content) });
const DEB = "!<arch>\ndebian-binary   0           0     0     100644  4         `\n2.0\n";
const ZIP = Buffer.from(zipSync({ a: Buffer.from("a") }));

test.each([
  ["download", DEB, "download.deb"],
  ["Édit me (1).DEB", DEB, "Edit_me_1_.deb"],
  ["get.php", exe(), "get.php.exe"],
  ["app", jar("Main-Class: app.Main"), "app.jar"],
  ["start", Buffer.concat([Buffer.from("#!/bin/sh\n"), jar("Main-Class: app.Main")]), "start.jar"],
  ["wrong.deb", gzipSync("x"), "wrong"],
  ["app.zip", ZIP, "app.zip"],
  ["App.AppImage", elf(), "App.AppImage"],
])("the content of %s gives it its ending", async (name, content, plain) => {
  expect(await nameOf(name, content)).toBe(plain);
});

test("any name becomes a plain one", async () => {
  const holds = async (name) => /^[a-z0-9][\w.+-]{0,110}\.deb$/i.test(await nameOf(name, DEB));
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(..."a. -_$'/\n日é"), maxLength: 300, size: "max" }), holds),
  );
});

test.each([
  ["a.deb", "", "cut off or damaged (it is empty)"],
  ["a.zip", ZIP.subarray(0, -22), "cut off"],
  ["a.tar.gz", "\n<!DOCTYPE html><title>Download</title>", "is a web page"],
  ["a.rpm", Buffer.from("edabeedb03000000", "hex"), "a package for Fedora"],
  ["a.snap", "hsqs", "a snap or a Flatpak"],
  ["a.run", "#!/bin/sh\nexit\n\0\0", "is an installer"],
  ["a.pdf", "%PDF-1.7", "is a pdf file"],
  ["notes.txt", "Dear reader", "is of an unknown kind"],
])("%s is refused, and the error says what it is", async (name, content, words) => {
  await expect(nameOf(name, content)).rejects.toThrow(words);
});

test("a word is a package, unless it is written like a path, a file's name or an address", () => {
  const folder = folderWith({ "a b": "" });
  expect(parseSource(" Python3.13 ")).toEqual({ package: "python3.13" });
  expect(parseSource("packages")).toEqual({ package: "packages" });
  expect(parseSource("package.json")).toEqual({ path: join(process.cwd(), "package.json") });
  expect(parseSource(`file://${folder}/a%20b`)).toEqual({ path: join(folder, "a b") });
  expect(parseSource("HTTPS://example.org/a b#top")).toEqual({ url: "https://example.org/a%20b" });
  expect(() => parseSource("x.deb")).toThrow("There is no file or folder 'x.deb'.");
  expect(() => parseSource("ftp://example.org/a")).toThrow("not an http or https address");
  expect(() => parseSource("https://me:secret@example.org/a")).toThrow(/^The address holds a login(?!.*secret)/);
});
