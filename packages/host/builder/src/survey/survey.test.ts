import { execFileSync } from "node:child_process";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { fakeCatalogue } from "../../../../../test/builder/fake-catalogue.ts";
import { folderWith } from "../../../../../test/builder/folder.ts";
import { findDistribution } from "../distributions.ts";
import { silent } from "../progress.ts";
import { filesOf } from "../scaffold/files.ts";
import { decideOnPackage } from "./package-decision.ts";
import { survey } from "./survey.ts";

const entry = (id, ...keys) => ({ [`usr/share/applications/${id}.desktop`]: ["[Desktop Entry]", ...keys].join("\n") });
const program = (name, text = "") => ({ [`usr/bin/${name}`]: text });
const png = (side) => PNG.sync.write(new PNG({ width: side, height: side }));
const APP = { ...program("app"), ...entry("app", "Name=The App", "Exec=app %U", "Icon=pic") };

/** `packages` holds the files of "app" and of all that it depends on. */
async function choose(packages, { package: name = "app", ...options } = {}, gap = undefined) {
  const depends = [...Object.keys(packages), "libx11-6"];
  const fields = [...depends, "openjdk-21-jre", "libgl1", "libreoffice-gtk3"].map((each) => [
    each,
    { files: packages[each], depends: each === "app" ? depends : [] },
  ]);
  const catalogue = { ...fakeCatalogue(Object.fromEntries(fields)), gap };
  const wishes = { packages: [], ...options };
  const found = await survey(catalogue, { ...wishes, package: name }, silent.start(""));
  const { application, notes } = decideOnPackage(found, wishes, { package: name });
  return { ...application, notes: notes.join("\n"), read: catalogue.wasRead };
}

test("a package that has everything is the only one read", async () => {
  const icon = "usr/share/icons/hicolor/scalable/apps/pic.svg";
  expect(await choose({ app: { ...APP, [icon]: "" }, "app-data": {} })).toMatchObject({
    command: "app",
    name: "The App",
    icon: `/${icon}`,
    read: ["app"],
  });
});

test.each([
  ["Hidden=true", "it is hidden"],
  ["Type=Link", "it is not an application"],
  ["TryExec=missing", "its TryExec program is missing"],
  ["NoDisplay=true", "'First'"],
  ["Terminal=true", "'First'"],
  ["Categories=GTK;Settings;", "'First'"],
])("an entry with %s gives way, and is named", async (key, words) => {
  const app = { ...program("app"), ...entry("app", "Name=First", "Exec=app", key), ...entry("z", "Exec=app -z") };
  expect(await choose({ app })).toMatchObject({ command: "app -z", notes: expect.stringContaining(`app (${words})`) });
});

test("options win, and a command finds its own entry", async () => {
  const app = { ...APP, ...entry("tool", "Name=Tool", "Exec=tool", "Terminal=true", "Path=/srv") };
  expect(await choose({ app }, { name: "Mine" })).toMatchObject({ command: "app", name: "Mine" });
  expect(await choose({ app }, { command: "tool -x" })).toMatchObject({ command: "tool -x", name: "Tool" });
  expect(await choose({ app }, { entry: "Tool.desktop" })).toMatchObject({
    command: expect.stringMatching(/^xterm .* -e tool$/),
    directory: "/srv",
    additions: { xterm: expect.any(String) },
  });
  await expect(choose({ app }, { entry: "no" })).rejects.toThrow("Choose from 'app', 'tool'.");
});

test("a dependency's entry counts for a metapackage, or if it starts the package's program", async () => {
  const other = { ...program("other"), ...entry("other", "Exec=other") };
  expect((await choose({ app: {}, other })).command).toBe("other");
  expect((await choose({ app: { "usr/bin/app": { linkname: "other" } }, other })).command).toBe("other");
  expect((await choose({ app: program("run"), other, shared: entry("x", "Exec=run -a") })).command).toBe("run -a");
  expect((await choose({ app: program("run"), other })).command).toBe("run");
});

test("without an entry it takes the likeliest program, and names the others", async () => {
  const app = { ...program("a"), ...program("b", "libgtk-3.so.0"), ...program("c") };
  const { command, notes } = await choose({ app });
  expect([command, notes]).toEqual(["b", expect.stringMatching(/no desktop entry.*program b\.\n.*: a, c\./)]);
  expect((await choose({ app: { ...app, "usr/games/app": "" } })).command).toBe("app");
  await expect(choose({ app: {} })).rejects.toThrow("neither a desktop entry nor a program");
});

test("an application that the bus would start is started directly", async () => {
  const service = "[D-BUS Service]\nExec=/usr/lib/app --gapplication-service";
  const app = { ...entry("a.B", "Exec=gapplication launch a.B"), "usr/share/dbus-1/services/a.B.service": service };
  expect((await choose({ app })).command).toBe("/usr/lib/app");
});

test("the icon is the best of all packages, by theme and then by size", async () => {
  const icons = [
    ["usr/share/icons/hicolor/512x512/apps/pic.png", png(512)],
    ["usr/share/icons/hicolor/scalable/apps/pic.svgz", ""],
    ["usr/share/pixmaps/pic.png", { linkname: "../app/logo.png" }],
    ["usr/share/icons/hicolor/48x48/apps/pic.png", png(48)],
    ["usr/share/pixmaps/pic.xpm", '/* XPM */ "32 32 2 1"'],
    ["usr/share/icons/Other/scalable/apps/pic.svg", ""],
    ["usr/share/icons/hicolor/symbolic/apps/pic-symbolic.svg", ""],
  ];
  for (const [at, [path]] of icons.entries()) {
    const data = { ...Object.fromEntries(icons.slice(at).reverse()), "usr/share/app/logo.png": png(64) };
    expect((await choose({ app: APP, "app-data": data })).icon).toBe(`/${path}`);
  }
  const app = { ...entry("app", "Exec=app", "Icon=/opt/a b/logo"), "opt/a b/logo": "" };
  expect((await choose({ app })).icon).toBe("/opt/a b/logo");
  expect(await choose({ app: APP })).toMatchObject({ icon: undefined, notes: expect.stringContaining("No icon") });
});

test("what a toolkit needs is added if the distribution has it", async () => {
  const { additions } = await choose({ app: APP, "openjdk-21-jre-headless": {}, libqt6gui6: {} });
  expect(Object.keys(additions)).toEqual(["openjdk-21-jre"]);
});

test.each([
  ["libsdl2-2.0-0", "libgl1"],
  ["libsdl3-0", "libgl1"],
  ["libreoffice-core", "libreoffice-gtk3"],
])("%s brings %s", async (library, addition) => {
  expect(Object.keys((await choose({ app: APP, [library]: {} })).additions)).toEqual([addition]);
});

test("help that the application may show is installed, and other documents are not", async () => {
  const dockerfile = async (files) =>
    filesOf({ ...(await choose({ app: { ...APP, ...files } })), distribution: findDistribution("debian-13") })
      .Dockerfile;
  const help = { "usr/share/app/help": { linkname: "../doc/app" }, "usr/share/doc/manual/en/index.html": "" };
  expect(await dockerfile(help)).toMatch(
    /path-include.* '\/usr\/share\/doc\/app\/\*' '\/usr\/share\/doc\/manual\/\*' .*add-pkg/s,
  );
  const others = { "usr/share/doc/app/changelog.gz": "", "usr/share/doc/old": { linkname: "app" } };
  expect(await dockerfile(others)).not.toContain("path-include");
});

test("Chromium's sandbox is off only where it cannot work", async () => {
  const app = { ...entry("app", "Exec=env A=1 echo page"), "opt/app/chrome-sandbox": "" };
  const script = filesOf({ ...(await choose({ app })), distribution: findDistribution("debian-13") })["startapp.sh"];
  const start = (status) => {
    const PATH = `${folderWith({ unshare: `#!/bin/sh\nexit ${status}` })}:${process.env.PATH}`;
    return execFileSync("sh", ["-c", script], { env: { PATH }, encoding: "utf8" });
  };
  expect(start(0)).toBe("page\n");
  expect(start(1)).toMatch(/sandbox, so it is off.*\n--no-sandbox page\n$/);
});

test("a package is called misspelt only if all the lists were read", async () => {
  await expect(choose({ app: APP }, { package: "apq" })).rejects.toThrow("Similar names: app.");
  await expect(choose({ app: APP }, { package: "apq" }, "No route")).rejects.toThrow(/^No route$/);
});
