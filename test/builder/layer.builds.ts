import { randomUUID } from "node:crypto";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, buildLayer, findDistribution } from "@baseimage-gui/builder";
import { expect, onTestFinished, test } from "vitest";
import { obtain } from "../../packages/host/builder/src/build/upstream.ts";
import { engine, newSession } from "../support/images.ts";
import { buildFlags, debian13, inspect, MINUTES, ROOT, repository, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const session = newSession();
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
  "a change to our bundles replaces the top layer alone, which is small",
  async () => {
    const before = await inspect(await debian13());
    const cwd = folderWith();
    for (const path of ["package.json", "dist/host"]) cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
    await succeed("tar", ["-xf", join(ROOT, "dist/sources.tar")], { cwd });
    writeFileSync(join(cwd, "dist/gui/opt/base/changed"), "");
    const tag = repository("changed");
    await succeed(
      process.execPath,
      ["dist/host/baseimage-gui.mjs", "build", "debian-13", "--tag", tag, ...buildFlags],
      { cwd },
    );

    const { RootFS } = await inspect(tag);
    expect(RootFS.Layers.filter((layer) => !before.RootFS.Layers.includes(layer))).toEqual(RootFS.Layers.slice(-1));
    const top = (await engine.docker.getImage(tag).history()).find(({ Size }) => Size > 0);
    expect(top.Size).toBeLessThan(12e6);
  },
  15 * MINUTES,
);
