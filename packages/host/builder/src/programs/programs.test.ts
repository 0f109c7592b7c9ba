import { readFileSync } from "node:fs";
import fc from "fast-check";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { elf, exe, jar } from "../../../../../test/builder/sample-programs.ts";
import { readElf } from "./elf.ts";
import { readerFor } from "./index.ts";
import { parseManifest, readJar } from "./jar.ts";
import { readScript } from "./script.ts";
import { readWindows } from "./windows.ts";

const png = (width, height = width) => PNG.sync.write(new PNG({ width, height }));
const MAIN = "Main-Class: app.Main\n";

describe.each([
  ["a Linux program", readElf, elf({ needed: ["libink.so.1"], searchPath: "$ORIGIN" })],
  ["a Windows program", readWindows, exe({ texts: { ProductName: "Ink" }, icon: png(4) })],
  ["a jar", (bytes) => readJar(bytes, "ink"), jar(MAIN)],
])("%s", (_, read, whole) => {
  test("is cut off wherever it ends too soon", () => {
    expect(read(whole).isCutOff).toBe(false);
    const lengths = fc.integer({ min: 6, max: whole.length - 23 });
    fc.assert(fc.property(lengths, (length) => read(whole.subarray(0, length)).isCutOff));
  });

  test("is read without an exception, whichever bytes are damaged", () => {
    const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 12 });
    const holds = (pairs) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of pairs) bytes[at] = value;
      expect(() => read(bytes)).not.toThrow();
    };
    fc.assert(fc.property(changes, holds), { numRuns: 500 });
  });
});

test("a Linux program tells its libraries, also those that it opens by name", () => {
  expect(readElf(readFileSync("/bin/sh"))).toMatchObject({
    isExecutable: true,
    needed: expect.arrayContaining(["libc.so.6"]),
    interpreter: expect.stringMatching(/^\/lib.*\/ld-/),
    glibc: expect.toSatisfy((version) => version >= 17),
    isCutOff: false,
  });
  const text = "GLIBC_2.38\0libXcursor.so.1\0gtk_print_operation_new\0bindtextdomain";
  expect(readElf(elf({ machine: 183, isLibrary: true, searchPath: "$ORIGIN/../lib:/opt/x", text }))).toMatchObject({
    architecture: "arm64",
    isExecutable: false,
    searchPath: ["$ORIGIN/../lib", "/opt/x"],
    glibc: 38,
    loads: ["libXcursor.so.1", "libcups.so.2"],
    translates: true,
  });
});

test("a Windows program tells its name, its version and its icon", () => {
  const texts = { CompanyName: "", FileDescription: "An editor", ProductName: "Tintenfaß", ProductVersion: "1, 2, 3" };
  const { icon, ...rest } = readWindows(exe({ texts, icon: png(8), machine: 0x14c }));
  expect(rest).toMatchObject({ name: "Tintenfaß", version: "1.2.3", architecture: "i386", isConsole: false });
  expect(icon.subarray(icon.readUInt32LE(18))).toEqual(png(8));
  expect(readWindows(exe({ texts: { ...texts, ProductName: "" } })).name).toBe("An editor");
});

test("a manifest's values are whole, however its lines are folded and ended", () => {
  const value = fc.string({ minLength: 1, maxLength: 200, unit: fc.constantFrom(..."aé日:.-") });
  const holds = (title, ending, width) => {
    const bytes = Buffer.from(`Implementation-Title: ${title}`).toString("latin1");
    const folded = bytes.match(new RegExp(`[^]{1,${width}}`, "g")).join(`${ending} `);
    const text = ["Manifest-Version: 1.0", folded, "", "Name: x", "Implementation-Title: other"].join(ending);
    expect(parseManifest(Buffer.from(text, "latin1")).get("implementation-title")).toBe(title);
  };
  fc.assert(fc.property(value, fc.constantFrom("\n", "\r\n", "\r"), fc.integer({ min: 5, max: 72 }), holds));
});

test("a jar tells its Java, what it uses and its icon", () => {
  const files = {
    "img/save-icon.png": png(64),
    "img/ink-icon-16.png": png(16),
    "logo.png": png(32),
    "ink.png": png(300, 50),
  };
  const manifest = `\ufeff${MAIN}Application-Name: ink-standalone\nImplementation-Title: \${project.name}\nBundle-Name: Ink\nImplementation-Version: 2.0\n`;
  expect(readJar(jar(manifest, { java: 21, text: "javax/sound/sampled/Clip", files }), "ink")).toMatchObject({
    mainClass: "app.Main",
    java: 21,
    name: "Ink",
    version: "2.0",
    icon: png(32),
    loads: ["libasound.so.2"],
  });
});

test("a jar behind a launcher is a jar, and takes over what a launcher for Windows tells", () => {
  const read = (path, launcher) => readerFor(path, launcher).read(Buffer.concat([launcher, jar(MAIN)]));
  const expected = { format: "jar", mainClass: "app.Main", isCutOff: false };
  expect(read("/ink.jar", Buffer.from('#!/bin/sh\nexec java -jar "$0"\n'))).toMatchObject(expected);
  expect(read("/ink.exe", exe({ texts: { ProductName: "Ink" } }))).toMatchObject({ ...expected, name: "Ink" });
  expect(readerFor("/ink.exe", exe()).read(exe())).toMatchObject({ format: "windows" });
});

test("a script tells its interpreter", () => {
  expect(readScript(Buffer.from("#! /usr/bin/env -S A=1 python3 -u\r\n")).interpreter).toEqual(["python3"]);
});
