// One of each kind of file that `new` takes. Each passes `test`, opens a file at its start, and saves what is typed.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildFolder } from "@baseimage-gui/builder";
import { beforeAll, expect, test } from "vitest";
import { buildFlags, debian13, json } from "../builder/command.ts";
import { filesFrom } from "../builder/files-from.ts";
import { folderWith } from "../builder/folder.ts";
import { engine, newSession } from "../support/images.ts";
import { Desk } from "./desk.ts";
import { packageAs } from "./package.ts";

const LETTER = "/config/A letter.txt";
const TEXT = "Dear reader";

let [base, downloads] = ["", ""];
beforeAll(async () => {
  base = await debian13();
  const vendor = fileURLToPath(new URL("vendor", import.meta.url));
  const { id } = await buildFolder(newSession(), vendor, { args: { BASE: base } });
  downloads = await filesFrom(id, "/out");
});

async function editTheLetter(desk) {
  await desk.faces({ isMain: true, title: expect.stringContaining("A letter") });
  await desk.does([640, 400], "Control+End");
  await desk.types(TEXT);
  await desk.does("Control+s");
  await expect.poll(() => desk.container.sh(["cat", LETTER])).toMatch(new RegExp(`^Hello\\s*${TEXT}`));
}

/** Java's example takes no file as an argument, and has no shortcuts. */
async function writeTheLetter(desk) {
  await desk.faces({ isMain: true });
  await desk.does([640, 400]);
  await desk.types(TEXT);
  await desk.does([88, 40]);
  await desk.faces({ isMain: false, title: "Save" });
  await desk.does([300, 207]);
  await desk.types(`${LETTER}\n`);
  await expect.poll(() => desk.container.sh(["cat", LETTER])).toBe(TEXT);
}

test.for([
  { kind: "deb", file: "editor.deb", name: "L3afpad", version: "1.1" },
  { kind: "appimage", file: "L3afpad-1.2-x86_64.AppImage", name: "L3afpad", version: "1.2" },
  { kind: "tar", file: "featherpad.tar.xz", name: "FeatherPad", version: "1.3" },
  { kind: "zip", file: "Mousepad 1.4 (1).zip", name: "Mousepad", version: "1.4" },
  { kind: "folder", file: "l3afpad-1.5", name: "L3afpad", version: "1.5" },
  {
    kind: "jar",
    file: "Notepad.jar",
    name: "Notepad",
    version: expect.stringMatching(/^21\./),
    icon: null,
    use: writeTheLetter,
  },
  { kind: "exe", file: "notepad-1.6.exe", name: "Notepad", version: "1.6" },
  ...(engine.architecture === "amd64"
    ? [{ kind: "exe32", file: "notepad-1.7-x86.exe", name: "Notepad", version: "1.7" }]
    : []),
])("$file", async ({ kind, file, name, version, icon = expect.any(String), use = editTheLetter }) => {
  const { image, ...chosen } = await packageAs(kind, base, join(downloads, file));
  expect(chosen).toMatchObject({ name, version, icon });
  const report = await json([
    "test",
    image,
    "--settle",
    "1",
    "--screenshot",
    join(folderWith(), "shot.png"),
    ...buildFlags,
  ]);
  expect(report).toMatchObject({ passed: true, warnings: [] });

  const files = { [LETTER]: { content: "Hello\n", uid: 1000, gid: 1000 } };
  const desk = await Desk.open(kind, image, { APP_ARGUMENTS: LETTER }, { files });
  await use(desk);
  await desk.screenshot("saved");
  expect(await (await fetch(`${desk.container.url}metadata`)).text()).toContain(`"${chosen.version}"`);
  expect(await desk.container.stop()).toBe(0);
});

test("software that was built to lie in /usr finds its translations", async () => {
  const { image } = await packageAs("translated", base, join(downloads, "l3afpad-1.5"));
  const desk = await Desk.open("translated", image, { LANG: "de_DE.UTF-8" });
  await desk.faces({ isMain: true, title: expect.stringContaining("Unbenannt") });
});
