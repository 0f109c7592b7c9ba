import { expect, test } from "vitest";
import { fakeCatalogue } from "../../../../../test/builder/fake-catalogue.ts";
import { elf } from "../../../../../test/builder/sample-programs.ts";
import { silent } from "../progress.ts";
import { decideOnPackage } from "./package-decision.ts";
import { survey } from "./survey.ts";

const NEEDS = { "libasound2-plugins": {}, libpulse0: {}, libcups2t64: {}, libasound2t64: {}, "libx11-6": {} };
const X = "libX11.so.6";

/** `app` has the fields of the application's package, and `program` describes its program. */
async function choose({ program = { needed: [X] }, ...app }, others = {}, packages = []) {
  const files = { "usr/bin/app": elf(program), ...app.files };
  const catalogue = fakeCatalogue({ ...NEEDS, ...others, app: { ...app, files } });
  const found = await survey(catalogue, { package: "app", packages }, silent.start(""));
  const { application, notes } = decideOnPackage(found, { packages }, { package: "app" });
  return { ...application.abilities, added: Object.keys(application.additions), notes: notes.join("\n") };
}

test("recommended packages are added, and those that are not are named with the reason", async () => {
  const others = {
    "app-plugin": { megabytes: 400 },
    unzip: {},
    "app-doc": {},
    huge: { megabytes: 151 },
    gvfs: { depends: ["udisks2"] },
    udisks2: {},
    "xdg-utils": {},
    second: {},
    extra: {},
  };
  const recommends = [
    ["app-plugin"],
    ["gone", "unzip"],
    ["app-doc"],
    ["huge"],
    ["gvfs"],
    ["xdg-utils"],
    ["gone", "second"],
    ["none"],
  ];
  const { added, notes } = await choose({ recommends, suggests: ["extra", "gone"], depends: ["second"] }, others);
  expect(added).toEqual(["app-plugin", "unzip"]);
  expect(notes).toContain(
    "app-doc (documentation), huge (151 MB), gvfs (brings udisks2), xdg-utils (the base image does its job), none (no",
  );
  expect(notes).toContain("app also suggests extra.");
  expect((await choose({ recommends }, others, ["huge"])).notes).not.toContain("huge");
  await expect(choose({}, others, ["unzap"])).rejects.toThrow(
    "no package 'unzap'. Nothing was written. Similar names: unzip.",
  );
});

test("what a part of the application suggests is named too", async () => {
  const others = { "app-common": { source: "app", suggests: ["xterm"] }, xterm: {} };
  expect((await choose({ depends: ["app-common"] }, others)).notes).toContain("app also suggests xterm.");
});

test("a program that neither plays, prints nor translates gets nothing for it", async () => {
  const java = { "openjdk-21-jre-headless": { depends: ["libasound2t64"] } };
  expect(await choose({ depends: Object.keys(java) }, java)).toMatchObject({
    sound: false,
    printing: false,
    translations: false,
    added: [],
  });
});

test.each([
  ["links ALSA", { program: { needed: [X, "libasound.so.2"] } }, ["libpulse0", "libasound2-plugins"]],
  ["links a library that does", { depends: ["libportaudio2"] }, ["libpulse0", "libasound2-plugins"]],
  ["opens whichever there is", { program: { needed: [X], text: "libasound.so.2 libpulse.so.0" } }, ["libpulse0"]],
  ["leaves it to SDL", { depends: ["libsdl2-2.0-0"] }, ["libpulse0"]],
])("sound is on for one that %s", async (_, app, added) => {
  const others = { libportaudio2: { depends: ["libasound2t64"] }, "libsdl2-2.0-0": { depends: ["libasound2t64"] } };
  expect(await choose(app, others)).toMatchObject({ sound: true, added });
});

test("printing and translations are seen in any compiled part", async () => {
  const files = { "usr/lib/libapp.so.0": elf({ isLibrary: true, text: "gtk_print_operation_new bindtextdomain" }) };
  const libapp0 = { source: "app", architecture: "amd64", files };
  expect(await choose({ depends: ["libapp0"] }, { libapp0 })).toMatchObject({
    printing: true,
    translations: true,
    added: ["libcups2t64"],
  });
});

test("one that prints with lpr gets that, and a reader for its PostScript", async () => {
  const others = { "cups-bsd": {}, ghostscript: {} };
  const added = expect.arrayContaining(Object.keys(others));
  expect(await choose({ program: { needed: [X], text: "lpr" } }, others)).toMatchObject({ printing: true, added });
  expect(await choose({ recommends: [["cups-bsd"]] }, others)).toMatchObject({ printing: true, added });
});

test("one that opens SDL by name gets that, and its sound", async () => {
  const sdl = { "libsdl2-2.0-0": { depends: ["libasound2t64"] } };
  expect(await choose({ program: { needed: [X], text: "SDL2-2.0" } }, sdl)).toMatchObject({
    sound: true,
    added: ["libsdl2-2.0-0", "libpulse0"],
  });
});

test("one that asks Qt for the desktop's icons gets a theme", async () => {
  const program = { needed: [X], text: "_ZN5QIcon9fromThemeERK7QString" };
  expect(await choose({ program }, { "breeze-icon-theme": {} })).toMatchObject({
    themeIcons: true,
    added: ["breeze-icon-theme"],
  });
});

test("one that plays through GStreamer gets its plug-ins, also by way of GTK 4", async () => {
  const plugIns = ["gstreamer1.0-plugins-base", "gstreamer1.0-plugins-good"];
  const others = {
    ...Object.fromEntries([...plugIns, "libgstreamer1.0-0", "libgtk-4-1"].map((name) => [name, {}])),
    "libgtk-4-media-gstreamer": { depends: ["libgstreamer1.0-0"] },
  };
  const playing = { sound: true, added: expect.arrayContaining(plugIns) };
  expect(await choose({ depends: ["libgstreamer1.0-0"] }, others)).toMatchObject(playing);
  const gtk = (text) => ({ depends: ["libgtk-4-1"], program: { needed: [X], text } });
  expect(await choose(gtk("gtk_video_set_file"), others)).toMatchObject(playing);
  expect(await choose(gtk(""), others)).toMatchObject({ sound: false, added: [] });
});

test("one that gets GTK's icon theme gets the icons that it has dropped", async () => {
  const themes = { "adwaita-icon-theme": {}, "adwaita-icon-theme-legacy": {} };
  expect((await choose({ depends: ["adwaita-icon-theme"] }, themes)).added).toEqual(["adwaita-icon-theme-legacy"]);
});

test("a program for Wayland is refused, unless it speaks X too", async () => {
  const wayland = (...more) => ({ program: { needed: ["libwayland-client.so.0", ...more] }, depends: ["libx11-6"] });
  await expect(choose(wayland("libcairo.so.2"))).rejects.toThrow("app is a program for Wayland alone");
  await expect(choose(wayland("libgtk-3.so.0", "libgtk-layer-shell.so.0"))).rejects.toThrow("Wayland alone");
  for (const library of [X, "libgtk-3.so.0"]) expect((await choose(wayland(library))).added).toEqual([]);
});
