import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { beforeAll, describe, expect, test } from "vitest";
import { images, newSession } from "../support/images.ts";
import { TINY_PACKAGES } from "../support/tiny-packages.ts";
import { command, json, MINUTES, outputOf, repository } from "./command.ts";
import { folderWith } from "./folder.ts";

const base = repository("shop");
const noEngine = () => ({ cwd: folderWith(), env: { DOCKER_HOST: `unix://${folderWith()}/none.sock` } });

const ENTRY = String.raw`[Desktop Entry]
Type=Application
Name=Tom's "Paint" $HOME
TryExec=painter
Exec=painter --title %c "a \\$b" %F
Path=/usr/share
Icon=paint
`;

beforeAll(async () => {
  const folder = folderWith({
    Dockerfile: `FROM ${images.gui}\nCOPY shop /shop\nRUN sh /shop/open\n`,
    "shop/open": `${TINY_PACKAGES}
      ln -s ../share/doc/paint /shop/paint-1/usr/lib/paint-help
      offer shop paint 1 'Depends: paint-common\\nProvides: easel\\n'; offer shop paint-common 1
      offer shop fonts-dejavu-core 1; use shop`,
    "shop/paint-1/usr/share/doc/paint/help.txt": "Use a brush.",
    "shop/paint-1/usr/lib/paint": `#!/bin/sh\nprintf '%s|' "$PWD" "$@"\n`,
    "shop/paint-1/DEBIAN/postinst":
      "#!/bin/sh\nupdate-alternatives --install /usr/bin/painter painter /usr/lib/paint 1\n",
    "shop/paint-common-1/usr/share/applications/org.example.Paint.desktop": ENTRY,
    "shop/paint-common-1/usr/share/pixmaps/paint.xpm": "not a picture",
  });
  await buildFolder(newSession(), folder, { tag: base });
});

describe.concurrent("new", { timeout: 5 * MINUTES }, () => {
  test("follows the desktop entry, and its folder builds although the icon is damaged", async () => {
    const cwd = folderWith();
    const name = `Tom's "Paint" $HOME`;
    expect(await json(["new", "easel", "--base", base], { cwd })).toMatchObject({
      name,
      icon: "/usr/share/pixmaps/paint.xpm",
      guessed: false,
    });
    const { id } = await buildFolder(newSession(), join(cwd, "easel"), { tag: repository("paint") });
    expect(await outputOf(id, "/startapp.sh")).toBe(`/usr/share|--title|${name}|a $b|`);
    expect(await outputOf(id, "cat", "/etc/cont-env.d/APP_NAME")).toContain(name);
    expect(await outputOf(id, "cat", "/usr/lib/paint-help/help.txt")).toBe("Use a brush.");
  });

  test("refuses a misspelt package, although apt would take it for a pattern", async () => {
    const cwd = folderWith();
    const { status, stderr } = await command(["new", "pa.nt", "--base", base], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/no package 'pa.nt'\.\n.*Similar names: paint\./)]);
    expect(existsSync(join(cwd, "pa.nt"))).toBe(false);
  });

  test("reads Debian's archive without an engine", async () => {
    expect(await json(["new", "tigervnc-viewer"], noEngine())).toMatchObject({
      command: "/usr/bin/xtigervncviewer",
      name: "TigerVNC viewer",
      icon: expect.stringMatching(/tigervnc\.svg$/),
    });
  });

  test("guesses when it cannot look, and says why", async () => {
    const options = noEngine();
    const { status, stdout } = await command(["new", "xterm", "--distribution", "alpine-3.22"], options);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/had to be guessed.*\n +No container engine answers/)]);
    expect(readFileSync(join(options.cwd, "xterm/startapp.sh"), "utf8")).toMatch(/^exec xterm "\$@"$/m);
  });
});
