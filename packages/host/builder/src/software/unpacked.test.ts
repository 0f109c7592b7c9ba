import { Readable } from "node:stream";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { fakeCatalogue, tarOf } from "../../../../../test/builder/fake-catalogue.ts";
import { elf, exe, jar } from "../../../../../test/builder/sample-programs.ts";
import { silent } from "../progress.ts";
import { decideOnUnpacked } from "./unpacked.ts";

const PACKAGES = {
  "libx11-6": { files: { "usr/lib/libX11.so.6": "" } },
  "python3-tk": { depends: ["libx11-6"] },
  libxtst6: { files: { "usr/lib/libXtst.so.6": "" } },
  ...Object.fromEntries(
    "openjdk-17-jre openjdk-21-jre wine mono-complete python3 python3-yaml python3-own"
      .split(" ")
      .map((name) => [name, {}]),
  ),
};
const GUI = elf({ needed: ["libX11.so.6", "libc.so.6"] });
const MAIN = "Main-Class: app.Main\n";
const icon = PNG.sync.write(new PNG({ width: 8, height: 8 }));

async function choose(files, { title = "ink-1.2-linux-x64.tar.gz", ...wishes } = {}) {
  const { application, notes } = await decideOnUnpacked({
    shell: (script) =>
      script.startsWith("tar") ? tarOf(files) : Readable.from([script.includes("sha256sum") ? "0123abcd\n" : ""]),
    catalogue: fakeCatalogue(PACKAGES),
    system: { architecture: "amd64", libraries: new Set(["libc.so.6"]), glibc: 36 },
    intake: { file: { name: "file" }, title, entries: [] },
    wishes: { packages: [], ...wishes },
    step: silent.start(""),
  });
  const script = [...application.preparations, ...application.buildSteps].map(({ text }) => text).join("\n");
  return { ...application, added: Object.keys(application.additions), script, notes: notes.join("\n") };
}

test.each([
  ["/opt/ink/ink", { Updater: GUI, "ink-bin": GUI, ink: GUI, crashpad: elf() }],
  ["/opt/ink/bin/ink.sh", { "bin/ink": GUI, "bin/ink.sh": "#!/bin/sh", "bin/ink.exe": exe() }],
  ["/opt/ink/start.sh", { "start.sh": "#!/bin/sh", "install.sh": "#!/bin/sh", "lib/ink": GUI }],
  ["/opt/ink/painter", { convert: elf(), painter: GUI, "jre/bin/ink": GUI }],
  ["/opt/ink/bin/ink-gui", { "bin/ink": elf(), "bin/ink-gui": GUI }],
  ["/opt/ink/x64/ink", { "arm/ink": elf({ machine: 183 }), "x64/ink": GUI }],
  [
    "/opt/ink/bin/b --new",
    { "bin/ink": GUI, "bin/b": GUI, "b.desktop": "[Desktop Entry]\r\nExec=/usr/bin/b --new %F" },
  ],
  ["/opt/ink/AppRun", { AppRun: { linkname: "usr/bin/ink" }, "usr/bin/ink": GUI }],
  ["java -jar /opt/ink/ink.jar", { "ink.jar": jar(MAIN), "lib/tool.jar": jar(MAIN), "ink.exe": exe() }],
  ["wine /opt/ink/Paint.exe", { "unins000.exe": exe(), "cli.exe": exe({ isConsole: true }), "Paint.exe": exe() }],
  ["mono /opt/ink/ink.exe", { "ink.exe": exe({ isDotNet: true, machine: 0x14c }) }],
  ["python3 /opt/ink/main.py", { "main.py": "import tkinter", "util.py": "" }],
  ["xterm -fa Monospace -fs 12 -T Ink -e /opt/ink/ink", { ink: elf() }],
])("the command is %s", async (command, files) => {
  expect((await choose(files)).command).toBe(command);
});

test.each([
  ["other -x", "/opt/ink/bin/other -x"],
  ["'./my tool.jar' a", "java -jar '/opt/ink/my tool.jar' a"],
  ["java -cp /opt/ink/lib.jar Main", "java -cp /opt/ink/lib.jar Main"],
])("--command %s finds its program", async (command, whole) => {
  const files = { "bin/ink": GUI, "bin/other": GUI, "my tool.jar": jar(MAIN), "lib.jar": jar("") };
  expect((await choose(files, { command })).command).toBe(whole);
});

test("an entry cannot put a line into the Dockerfile", async () => {
  const entry = String.raw`[Desktop Entry]
    Name=A\nRUN b
    Exec=ink
    Icon=/opt/ink/ink/\nRUN b`;
  expect(await choose({ ink: GUI, "ink.desktop": entry })).toMatchObject({ name: "A RUN b", icon: undefined });
});

test("a square icon is preferred to a larger banner of its name", async () => {
  const files = { ink: GUI, "ink.png": icon, "data/ink.png": PNG.sync.write(new PNG({ width: 192, height: 48 })) };
  expect((await choose(files)).icon).toBe("/opt/ink/ink.png");
});

test("the name, the version and the icon come from the software, or else from its file's name", async () => {
  const entry = "[Desktop Entry]\nName=Ink Pot\nExec=ink\nIcon=pot\nX-AppImage-Version=3.0";
  expect(await choose({ ink: GUI, "ink.desktop": entry, "pot.png": icon })).toMatchObject({
    name: "Ink Pot",
    version: "3.0",
    icon: "/opt/ink/pot.png",
  });
  expect(await choose({ ink: GUI, "res/logo.svg": "" })).toMatchObject({
    id: "ink",
    name: "Ink",
    version: "1.2",
    icon: "/opt/ink/res/logo.svg",
  });
  const texts = { ProductName: "Pot", ProductVersion: "4.1" };
  expect(await choose({ "a.exe": exe({ texts, icon }) })).toMatchObject({
    name: "Pot",
    version: "4.1",
    icon: expect.any(Buffer),
  });
  const versionOf = async (files, wishes) =>
    (await choose({ ink: GUI, ...files }, { title: "ink", ...wishes })).version;
  expect(await versionOf({ "ink.metainfo.xml": '<releases><release date="2020-01-01" version="5.5"/>' })).toBe("5.5");
  expect(await versionOf({ "resources/app/package.json": '{ "version": "6.0.1" }' })).toBe("6.0.1");
  expect(await versionOf({})).toBe("0123abcd");
  expect(await versionOf({}, { appVersion: "7" })).toBe("7");
});

describe("libraries", () => {
  const own = elf({ isLibrary: true, needed: ["libXtst.so.6"] });

  test("become packages, unless the software or the image has them", async () => {
    const plugIn = elf({ isLibrary: true, needed: ["libnowhere.so.1"] });
    const ink = elf({ needed: ["libown.so.1", "libc.so.6"], text: "libX11.so.6" });
    const { added, script, notes } = await choose({ ink, "lib/libown.so.1": own, "plugins/a.so": plugIn });
    expect(added).toEqual(["libx11-6", "libxtst6"]);
    expect(script).toContain("export LD_LIBRARY_PATH=/opt/ink/lib");
    expect(notes).toContain("No package was found for libnowhere.so.1");
  });

  test("need no variable if the program finds them", async () => {
    const files = { "bin/ink": elf({ needed: ["libown.so.1"], searchPath: "$ORIGIN/../lib" }), "lib/libown.so.1": own };
    expect((await choose(files)).script).not.toContain("LD_LIBRARY_PATH");
  });

  test("that no package has are named all at once", async () => {
    const ink = elf({ needed: ["liba.so.1", "libb.so.2"] });
    await expect(choose({ ink })).rejects.toThrow("no package of the distribution: liba.so.1, libb.so.2.");
    await expect(choose({ real: ink, ink: '#!/bin/sh\nexec "$HERE/real"' })).rejects.toThrow("liba.so.1");
    expect((await choose({ ink }, { packages: ["libxtst6"] })).notes).toContain(
      "only if the packages that you named have liba.so.1",
    );
  });
});

test("a script gets its interpreter, its modules, its folder and Linux's line endings", async () => {
  const { added, directory, script } = await choose({
    "ink.py": "#!/usr/bin/python\r\nimport os, yaml as y, own\r\nfrom tkinter import ttk",
    "own.py": "",
    "plugins/__init__.py": "",
    "plugins/yaml.py": "",
  });
  expect([added.sort(), directory]).toEqual([["python3", "python3-tk", "python3-yaml"], "/opt/ink"]);
  expect(script).toMatch(/^RUN sed .* \/opt\/ink\/ink.py$/);
});

test("a Windows program of 32 bits gets that part of Wine, and an installer is called one", async () => {
  expect((await choose({ "ink.exe": exe() })).added).toEqual(["wine"]);
  const setup = Buffer.concat([exe({ machine: 0x14c }), Buffer.from("Nullsoft.NSIS")]);
  expect((await choose({ "ink.exe": exe({ machine: 0x14c }) })).added).toEqual(["wine", "wine32:i386"]);
  expect((await choose({ "setup.exe": setup })).notes).toContain("It is an installer");
});

test("a jar gets the oldest Java that runs it, unless it brings one", async () => {
  expect((await choose({ "ink.jar": jar(MAIN, { java: 8 }) })).added).toEqual(["openjdk-17-jre"]);
  expect((await choose({ "ink.jar": jar(MAIN, { java: 18 }), ink: "#!/bin/sh" })).added).toEqual(["openjdk-21-jre"]);
  const jre = { "jre/bin/java": elf(), "jre/lib/server/libjvm.so": elf({ isLibrary: true }) };
  expect(await choose({ "ink.jar": jar(MAIN), ...jre })).toMatchObject({
    command: "/opt/ink/jre/bin/java -jar /opt/ink/ink.jar",
    added: [],
  });
});

test.each([
  ["built for arm64 (AArch64), and the engine runs amd64", { ink: elf({ machine: 183 }), "run.sh": "#!/bin/sh" }],
  ["built for arm64", { "ink.exe": exe({ machine: 0xaa64 }) }],
  ["cut off or damaged (ink ends too soon)", { ink: GUI.subarray(0, -9) }],
  ["needs GNU's C library 2.38, and the base image has 2.36", { ink: elf({ text: "GLIBC_2.38" }) }],
  ["needs Java 25, and the distribution's newest is 21", { "ink.jar": jar(MAIN, { java: 25 }) }],
  ["is a jar with no Main-Class", { "ink.jar": jar("") }],
  ["for Wayland alone", { ink: elf({ needed: ["libwayland-client.so.0"] }) }],
  ["is source code", { "CMakeLists.txt": "", "tools/make.py": "import os" }],
  ["holds no program, but the file 'ink.deb'", { "ink.deb": "", README: "" }],
  ["holds no program for Linux, Java or Windows. It has 'a.txt'.", { "a.txt": "" }],
])("the error says: %s", async (words, files) => {
  await expect(choose(files)).rejects.toThrow(words);
});
