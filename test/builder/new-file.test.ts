// Each kind of file, in real containers. The packages come from a tiny archive, where scripts stand in for Java and Wine.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSocketServer } from "node:net";
import { join } from "node:path";
import { buildFolder, Session } from "@baseimage-gui/builder";
import { PNG } from "pngjs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startContainer } from "../support/container.ts";
import { engine, images, newSession } from "../support/images.ts";
import { TINY_PACKAGES } from "../support/tiny-packages.ts";
import { command, json, MINUTES, outputOf, repository } from "./command.ts";
import { filesFrom } from "./files-from.ts";
import { folderWith } from "./folder.ts";
import { exe, jar } from "./sample-programs.ts";

const base = repository("workshop");
const TELL = `#!/bin/sh\nprintf '%s|' "\${0##*/}" "$@"\n`;

// The program is dash, but for the name of the C library, which the package libk6 then has.
const MAKE = String.raw`${TINY_PACKAGES}
  mkdir -p /shop/libk6-1/usr/lib /out/Ink-1.2/bin /out/Ink-1.2/share/ink
  ln -s "$(ls /usr/lib/*/libc.so.6)" /shop/libk6-1/usr/lib/libk.so.6
  for name in libk6 fonts-dejavu-core wine openjdk-17-jre; do offer shop $name 1; done; use shop
  cd /out/Ink-1.2
  sed 's/libc\.so\.6/libk.so.6/' /bin/dash >bin/ink; chmod 4755 bin/ink
  echo blue >share/ink/colour; cp /icon.png ink.png
  printf '[Desktop Entry]\nName=Ink Pot\nIcon=ink\nExec=ink -c "cat /usr/share/ink/colour; echo $0" %%f\n' >ink.desktop
  tar -cJf ../Ink-1.2.tar.xz -C .. Ink-1.2
  head -c 20000 ../Ink-1.2.tar.xz >../short.tar.xz

  mkdir -p /deb/DEBIAN /deb/usr/share/applications; cp -r bin share /deb/usr; cp ink.desktop /deb/usr/share/applications
  cp ink.png /deb/usr/share/ink
  for architecture in s390x:other "$(dpkg --print-architecture):ink"; do
    printf 'Package: ink\nVersion: 2:1.2+dfsg1-7\nArchitecture: %s\nMaintainer: none\nDescription: test\n' "$(echo "$architecture" | cut -d: -f1)" >/deb/DEBIAN/control
    printf '#!/bin/sh\ntouch /installed\n' >/deb/DEBIAN/postinst; chmod +x /deb/DEBIAN/postinst
    dpkg-deb --build /deb "/out/$(echo "$architecture" | cut -d: -f2).deb"
  done
  head -c 20000 ../ink.deb >../short.deb

  cp -r . /AppDir; ln -s bin/ink /AppDir/AppRun; mksquashfs /AppDir /squash -quiet
  cp /bin/true /runtime; printf 'AI\002' | dd of=/runtime bs=1 seek=8 conv=notrunc
  cat /runtime /squash >../Ink-1.2-x86_64.AppImage; head -c -30000 ../Ink-1.2-x86_64.AppImage >../short.AppImage
  chmod 600 bin/ink; bsdtar -a -cf '../Ink 1.2 (1).zip' .
  # The folder's entry starts a script that was saved on Windows.
  printf '\357\273\277#!/bin/sh\r\nexec "$(dirname "$0")/bin/ink" "$@"\r\n' >start.sh; sed -i 's/^Exec=ink/Exec=start.sh/' ink.desktop
  mkdir /out/linked; ln -s ../ink /out/linked/out; ln -s ../../../../nowhere gone
  mv /out/Ink-1.2 /out/ink; echo 1.2 >/out/ink/VERSION`;

const icon = PNG.sync.write(new PNG({ width: 16, height: 16 }));
let cwd = "";
let served = Buffer.alloc(0);
const server = createServer(({ url }, response) => {
  if (url === "/latest") response.writeHead(302, { location: "/blob" }).end();
  else if (url === "/blob")
    response.writeHead(200, { "content-disposition": 'attachment; filename="Ink-1.2.tar.xz"' }).end(served);
  else if (url === "/cut") response.writeHead(200, { "content-length": 100 }).write("x", () => response.destroy());
  else response.writeHead(404).end();
});
const address = (path) => `http://127.0.0.1:${server.address().port}${path}`;
const onHostNetwork = (options) => new Session(engine, { ...newSession().options, network: "host", ...options });

beforeAll(async () => {
  const folder = folderWith({
    Dockerfile: `FROM ${images.gui}\nRUN add-pkg libarchive-tools squashfs-tools xz-utils\nCOPY root /\nRUN sh /make\n`,
    "root/make": MAKE,
    "root/icon.png": icon,
    "root/shop/wine-1/usr/bin/wine": TELL,
    "root/shop/wine-1/usr/bin/wineboot": '#!/bin/sh\nmkdir "$WINEPREFIX"\n',
    "root/shop/wine-1/usr/bin/wineserver": "#!/bin/sh\n",
    "root/shop/openjdk-17-jre-1/usr/bin/java": TELL,
  });
  await buildFolder(newSession(), folder, { tag: base });
  cwd = await filesFrom(base, "/out");
  writeFileSync(join(cwd, "ink.exe"), exe({ texts: { ProductName: "Ink Pot", ProductVersion: "1.2" }, icon }));
  const manifest = "Main-Class: app.Main\nImplementation-Title: Ink Pot\nImplementation-Version: 1.2\n";
  writeFileSync(join(cwd, "ink.jar"), jar(manifest, { files: { "icon.png": icon } }));
  writeFileSync(join(cwd, "part.jar"), jar("Main-Class: app.Main\nClass-Path: ink.jar\n"));
  await once(server.listen(0, "127.0.0.1"), "listening");
}, 5 * MINUTES);
afterAll(() => server.close());

/** Packages it, and gives what the image knows and what its start script prints for a file. */
async function packageAndStart(source, ...options) {
  const chosen = await json(["new", source, "--base", base, ...options], { cwd });
  expect(chosen).toMatchObject({ name: "Ink Pot", version: "1.2", icon: expect.any(String) });
  const { id } = await buildFolder(onHostNetwork(), join(cwd, chosen.folder));
  const check = `cat /etc/cont-env.d/APP_VERSION; echo; find /opt -perm -4000; su-exec 1000 env HOME=/tmp /startapp.sh /etc/hosts`;
  return { ...chosen, output: await outputOf(id, "sh", "-c", check) };
}

describe.concurrent("new", { timeout: 5 * MINUTES }, () => {
  test.for([
    ["ink.deb", "1.2\nblue\n/etc/hosts\n"],
    ["./Ink-1.2-x86_64.AppImage", "1.2\nblue\n/etc/hosts\n"],
    ["./Ink 1.2 (1).zip", "1.2\nblue\n/etc/hosts\n"],
    ["ink.jar", "1.2\njava|-jar|/opt/ink/ink.jar|/etc/hosts|"],
    ["ink.exe", /^1\.2\nWine is preparing .*\nwine\|\/opt\/ink\/ink\.exe\|Z:\\etc\\hosts\|$/],
  ])("packages %s", async ([file, output]) => {
    expect((await packageAndStart(file, "--folder", `of ${file.slice(-3)}`)).output).toMatch(output);
  });

  test("packages a folder beside it", async () => {
    expect(await packageAndStart("./ink")).toMatchObject({ folder: "ink-image", output: "1.2\nblue\n/etc/hosts\n" });
  });

  test("pins an address by its checksum", async () => {
    served = readFileSync(join(cwd, "Ink-1.2.tar.xz"));
    const { sha256, output, files } = await packageAndStart(address("/latest"), "--folder", "pinned");
    expect([sha256, output]).toEqual([createHash("sha256").update(served).digest("hex"), "1.2\nblue\n/etc/hosts\n"]);
    expect(files).not.toContainEqual(expect.stringContaining("software"));
    served = Buffer.concat([served, Buffer.alloc(4)]);
    await expect(buildFolder(onHostNetwork({ noCache: true }), join(cwd, "pinned"))).rejects.toThrow(
      "is not the file that was pinned",
    );
  });

  test("downloads from a server that ends its answer by hanging up", async ({ onTestFinished }) => {
    const body = Buffer.alloc(1_500_000, "ink");
    const answer = Buffer.concat([Buffer.from(`HTTP/1.0 200 OK\r\nContent-Length: ${body.length}\r\n\r\n`), body]);
    const old = createSocketServer((socket) => socket.once("data", () => socket.end(answer))).listen(0, "127.0.0.1");
    onTestFinished(() => old.close());
    await once(old, "listening");
    const container = await startContainer({
      image: base,
      command: ["sleep", "infinity"],
      host: { NetworkMode: "host" },
    });
    const downloads = `for _ in $(seq 15); do download-file http://127.0.0.1:${old.address().port}/a /tmp/a || exit; done`;
    expect(await container.sh(`{ ${downloads}; } | uniq -c`)).toBe(
      `15 ${createHash("sha256").update(body).digest("hex")}  a`,
    );
  });

  test.for([
    ["short.deb", "'short.deb' is cut off"],
    ["short.tar.xz", "'short.tar.xz' is cut off"],
    ["short.AppImage", "'short.AppImage' is cut off"],
    ["other.deb", "wrong architecture: it is built for s390x"],
    ["part.jar", "needs 'ink.jar', beside it"],
    ["./linked", "The link 'out' leads out of 'linked'"],
    ["/cut", "it was cut off before its end"],
    ["/gone", "the server answered with status 404"],
  ])("refuses %s, and writes nothing", async ([file, words]) => {
    const source = file.startsWith("/") ? address(file) : file;
    const { status, stderr } = await command(["new", source, "--base", base, "--folder", "refused"], { cwd });
    expect([status, stderr, existsSync(join(cwd, "refused"))]).toEqual([2, expect.stringContaining(words), false]);
  });
});
