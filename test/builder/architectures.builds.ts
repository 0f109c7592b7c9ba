import { createWriteStream, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { buildLayer } from "@baseimage-gui/builder";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { buildMatrix } from "../../packages/host/builder/src/build/matrix.ts";
import { publish } from "../../packages/host/builder/src/publish/publish.ts";
import { engine, newSession } from "../support/images.ts";
import { importBusyBox } from "./busybox.ts";
import { inspect, MINUTES, outputOf, start, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";
import { startRegistry } from "./registry.ts";

const session = newSession();
const [architecture, qemu, nodeName] =
  engine.architecture === "amd64" ? ["arm64", "qemu-aarch64-static", "arm64"] : ["amd64", "qemu-x86_64-static", "x64"];

/** Prints the first bytes of a key frame, the kind of the next, and a JPEG. */
const ENCODE = `import { encodeJpeg } from "./jpeg.ts";
import { Planes } from "./planes.ts";
import { shareMemory } from "./shared-memory.ts";
import { Vp8Encoder } from "./vp8.ts";
const planes = new Planes({ x: 0, y: 0, width: 96, height: 64 });
const screen = { width: 96, pixels: new Int32Array(shareMemory(4 * 96 * 64).bytes).fill(0xff0000) };
planes.takeFrom(screen);
const jpeg = Buffer.from(encodeJpeg(screen, { x: 0, y: 0, width: 96, height: 64 }, 6)).toString("hex");
const encoder = new Vp8Encoder(planes, 500_000);
const next = () => encoder.encode(planes, { bitsPerSecond: 400_000, durationMs: 33 });
next().then(async ({ data }) => console.log(planes.bytes[0], Buffer.from(data).toString("hex", 3, 10), (await next()).isKey, jpeg));`;

test(
  "the other architecture's programs run under QEMU",
  async () => {
    const root = folderWith();
    const container = await engine.docker.createContainer({
      Image: (await buildLayer(session, architecture)).id,
      Cmd: ["none"],
    });
    onTestFinished(() => container.remove());
    await pipeline(await container.export(), createWriteStream(join(root, "layer.tar")));
    await succeed("tar", ["-xf", "layer.tar", "--strip-components=1", "core", "desktop"], { cwd: root });

    // QEMU looks for every absolute path under this root first.
    const folder = join(root, "opt/base/libexec");
    const emulate = (name, ...args) => succeed(qemu, ["-L", root, join(folder, name), ...args]);
    const script = `process.dlopen(module, "${root}/opt/base/lib/pty.node"); [process.arch, typeof module.exports.fork].join()`;
    expect(await emulate("node", "-p", script)).toBe(`${nodeName},function\n`);
    const stdin = { contents: ENCODE, resolveDir: "packages/features/pictures/src/encoder" };
    const [{ text }] = buildSync({ stdin, bundle: true, platform: "node", write: false }).outputFiles;
    // QEMU does not move the paths of statx, with which Node looks for a module.
    writeFileSync(join(root, "encode.cjs"), text.replace('"/opt/base/lib"', `"${root}/opt/base/lib"`));
    // Red's brightness; VP8's start code, 96 and 64; a JPEG of 64 and 96.
    expect(await emulate("node", join(root, "encode.cjs"))).toMatch(
      /^8[12] 9d012a60004000 false ffd8.*ffc000110800400060.*ffd9\n/,
    );
    expect(await emulate("tini", "--version")).toContain("tini version");
    expect(await emulate("mkpasswd", "-m", "sha512crypt", "-S", "saltsalt", "x")).toMatch(/^\$6\$saltsalt\$/);
    expect(await emulate("openbox", "--version")).toContain("Openbox 3");
    expect((await start(qemu, ["-L", root, join(folder, "Xvnc"), "-help"]).ended).stderr).toContain("Xvnc TigerVNC");

    // Every other one is at least linked, with all its symbols.
    const trace = ["-L", root, "-E", "LD_TRACE_LOADED_OBJECTS=1", "-E", "LD_WARN=1", "-E", "LD_BIND_NOW=1"];
    for (const name of readdirSync(folder).filter((name) => name !== "tini")) {
      const { stdout, stderr } = await start(qemu, [...trace, join(folder, name)]).ended;
      expect(stdout, name).toContain("libc.so.6 => /opt/base/lib/");
      expect(stdout + stderr, name).not.toMatch(/not found|undefined symbol/);
    }
  },
  15 * MINUTES,
);

test(
  "two architectures are built on a base from a registry, and pushed as a manifest list",
  async () => {
    const registry = await startRegistry();
    vi.stubEnv("DOCKER_CONFIG", registry.configFor("right"));
    onTestFinished(() => vi.unstubAllEnvs());
    // Both hold this machine's BusyBox, so that the one marked as foreign runs without an emulator in the kernel.
    const architectures = [engine.architecture, architecture];
    const base = `${registry.host}/base:both`;
    const members = architectures.map((architecture) => ({ architecture, name: `${base}-${architecture}` }));
    for (const { name, architecture } of members) await importBusyBox(name, { architecture });
    await publish(session, members, [base]);

    // The session has its Debian by now, so all that it can pull is the base.
    await buildLayer(session);
    session.options.offline = false;
    const goal = {
      from: { base },
      flavour: "headless",
      names: ["1", "1.0"].map((tag) => `${registry.host}/app:${tag}`),
    };
    const [{ error, images }] = await buildMatrix(session, [goal], { architectures, push: true, jobs: 1 });
    expect(error).toBeUndefined();

    const list = await registry.manifest("app", "1");
    expect(await registry.manifest("app", "1.0")).toEqual(list);
    expect(list.manifests.map(({ platform }) => platform.architecture)).toEqual(architectures);
    for (const [index, { id }] of images.entries()) {
      expect((await registry.manifest("app", list.manifests[index].digest)).config.digest).toBe(id);
      expect((await inspect(id)).Architecture).toBe(architectures[index]);
      expect(await outputOf(id, "cat", "/etc/cont-env.d/DOCKER_IMAGE_PLATFORM")).toBe(
        `linux/${architectures[index]}\n`,
      );
    }
  },
  15 * MINUTES,
);
