import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFileName, slugOf } from "./file-name.ts";

test.each([
  ["Krita-5.2.6-x86_64.AppImage", "Krita", "5.2.6"],
  ["firefox-128.3.1esr.tar.bz2", "firefox", "128.3.1esr"],
  ["blender-4.2.1-linux-x64.tar.xz", "blender", "4.2.1"],
  ["npp.8.6.9.portable.x64.zip", "npp", "8.6.9"],
  ["Godot_v4.3-stable_linux.x86_64.zip", "Godot", "4.3"],
  ["tool-2.0-rc1-x86_64-unknown-linux-gnu.tgz", "tool", "2.0-rc1"],
  ["l3afpad_0.8.18-1_amd64 (2).deb", "l3afpad", "0.8.18"],
  ["My Game 2.EXE", "My Game", "2"],
  ["mp3tag.exe", "mp3tag", undefined],
  ["editor-all.jar", "editor", undefined],
])("%s is %s, version %s", (name, stem, version) => {
  expect(parseFileName(`/downloads/${name}`)).toEqual({ stem, version });
});

test("any name gives one that suits an image", () => {
  expect(slugOf("Café Noir++")).toBe("cafe-noir");
  const suits = (name) => /^[a-z0-9]+(-[a-z0-9]+)*$/.test(slugOf(parseFileName(name).stem));
  fc.assert(fc.property(fc.string({ unit: "grapheme", maxLength: 200, size: "max" }), suits));
});
