import { randomUUID } from "node:crypto";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { buildFolder, buildLayer, findDistribution, Session } from "@baseimage-gui/builder";
import { expect, onTestFinished, test } from "vitest";
import { obtain } from "../../packages/builder/src/build/upstream.ts";
import { buildOptions, engine, inspect, MINUTES, ROOT, start, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const session = new Session(engine, buildOptions);
const ASSEMBLY = "COPY dist/tools/assemble-layer.cjs";

/** Builds images/layer/Dockerfile from a copy of its inputs, with a change. */
async function buildChanged(change) {
  const layer = await buildLayer(session);
  const folder = folderWith();
  for (const path of ["images/layer", "dist/tools", `dist/npm/${engine.architecture}`]) {
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  }
  writeFileSync(join(folder, "Dockerfile"), change(readFileSync(join(ROOT, "images/layer/Dockerfile"), "utf8")));
  const debian = await obtain(session, findDistribution("debian-13").image, engine.architecture);
  const args = { DEBIAN: debian.Id, ARCHITECTURE: engine.architecture };
  return { layer, changed: await buildFolder(session, folder, { args }) };
}

test(
  "assembling it again gives the same bytes",
  async () => {
    // A variable with a new value keeps the engine from using its cache for what follows.
    const afresh = `ENV AFRESH=${randomUUID()}\n`;
    const { layer, changed } = await buildChanged((text) =>
      text.replace(ASSEMBLY, `${afresh}$&`).replace("FROM scratch\n", `$&${afresh}`),
    );
    onTestFinished(() => engine.docker.getImage(changed.name).remove());
    const [first, second] = await Promise.all([inspect(layer.id), inspect(changed.id)]);
    expect(second.Created).not.toBe(first.Created);
    expect(second.RootFS.Layers).toEqual(first.RootFS.Layers);
  },
  15 * MINUTES,
);

test(
  "its build fails when a program needs a library from outside",
  async () => {
    const building = buildChanged((text) => text.replace(ASSEMBLY, "RUN rm -r /packages/libpopt0\n$&"));
    await expect(building).rejects.toThrow("The layer reaches outside /opt/base: logrotate needs libpopt.so.0.");
  },
  10 * MINUTES,
);

test(
  "the other architecture's programs run under QEMU",
  async () => {
    const [architecture, qemu, nodeName] =
      engine.architecture === "amd64"
        ? ["arm64", "qemu-aarch64-static", "arm64"]
        : ["amd64", "qemu-x86_64-static", "x64"];
    const root = folderWith();
    const container = await engine.docker.createContainer({
      Image: (await buildLayer(session, architecture)).id,
      Cmd: ["none"],
    });
    onTestFinished(() => container.remove());
    const tar = start("tar", ["-x", "-C", root, "--strip-components=1", "core", "desktop"]);
    await pipeline(await container.export(), tar.child.stdin).catch((error) => expect(error.code).toBe("EPIPE"));
    expect((await tar.ended).status).toBe(0);

    // QEMU looks for every absolute path under this root first.
    const folder = join(root, "opt/base/libexec");
    const emulate = (name, ...args) => succeed(qemu, ["-L", root, join(folder, name), ...args]);
    const script = `process.dlopen(module, "${root}/opt/base/lib/pty.node"); [process.arch, typeof module.exports.fork].join()`;
    expect(await emulate("node", "-p", script)).toBe(`${nodeName},function\n`);
    expect(await emulate("tini", "--version")).toContain("tini version");
    expect(await emulate("mkpasswd", "-m", "sha512crypt", "-S", "saltsalt", "x")).toMatch(/^\$6\$saltsalt\$/);
    expect(await emulate("openbox", "--version")).toContain("Openbox 3");
    expect(await emulate("Xvnc", "-version")).toContain("Xvnc TigerVNC");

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
