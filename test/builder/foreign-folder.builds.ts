// A folder for another architecture, with apk's database. Its Dockerfile runs nothing, so it needs no emulator.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { engine, repository } from "../support/images.ts";
import { atEnd } from "../support/leftovers.ts";
import { importBusyBox } from "./busybox.ts";
import { command, inspect, json, removeImages, succeed } from "./command.ts";
import { folderWith } from "./folder.ts";

const architecture = engine.architecture === "amd64" ? "arm64" : "amd64";

test("a folder is built, updated and saved for another architecture", async () => {
  const own = `${repository}-foreign-${process.pid}`;
  atEnd(() => removeImages(own));
  const base = await importBusyBox(`${own}-base:1`, { architecture });
  const folder = folderWith({
    Dockerfile: `FROM ${base}\nCOPY installed /lib/apk/db/\nCOPY program /opt/\n`,
    installed: "P:musl\nV:1.2.5-r9\n\n",
    program: "one",
  });
  const [options, file] = [[folder, "--tag", own, "--offline"], join(folderWith(), "image.tar")];
  expect(await json(["build", ...options, "--platform", architecture])).toMatchObject({ architecture, previous: null });

  writeFileSync(join(folder, "installed"), "P:musl\nV:1.2.5-r10\n\n");
  expect((await json(["update", ...options])).upgraded).toEqual([{ name: "musl", from: "1.2.5-r9", to: "1.2.5-r10" }]);
  writeFileSync(join(folder, "program"), "two");
  const { stdout, stderr } = await command(["update", ...options, "--save", file]);
  expect(stdout, stderr).toContain("No package has changed, but other files have, such as '/opt/program'.");

  const { Id, Architecture } = await inspect(own);
  const [{ Config, RepoTags }] = JSON.parse(await succeed("tar", ["-xOf", file, "manifest.json"]));
  expect([Architecture, Config, RepoTags]).toEqual([
    architecture,
    expect.stringContaining(Id.replace("sha256:", "")),
    [`${own}:latest`],
  ]);
});
