import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { engine } from "../support/images.ts";
import { buildFlags, command, inspect, MINUTES, ROOT, start } from "./command.ts";
import { folderWith } from "./folder.ts";
import { startRegistry } from "./registry.ts";

const release = (args, options) => start(process.execPath, ["scripts/release.mjs", ...args], options).ended;
const publish = (content, options) => command(["publish", join(folderWith({ built: content }), "built")], options);

/** Engines' ids are digests of different things, but an image's layers are listed in its configuration. */
async function expectImage(registry, name, tag, id) {
  const { RootFS } = await inspect(id);
  expect((await registry.configuration(name, tag)).rootfs.diff_ids).toEqual(RootFS.Layers);
}

test(
  "a release publishes the images that it has tested, and no others",
  async () => {
    const registry = await startRegistry();
    const env = { DOCKER_CONFIG: registry.configFor("right") };
    const repository = `${registry.host}/me/base-gui`;
    const args = ["debian-13", "--repository", repository, "--platform", engine.architecture, ...buildFlags];
    const { status, stderr } = await release(args, { env });
    expect(status, stderr).toBe(0);
    const { images } = JSON.parse(readFileSync(join(ROOT, "test-results/release/debian-13.json"), "utf8"));
    const [gui, headless] = images;
    const testedIds = stderr.match(/(?<=^==> Testing .*)sha256:\w+/gm);
    expect(testedIds).toEqual([gui.id, headless.id, gui.id]);
    await expectImage(registry, "me/base-gui", "debian-13", gui.id);
    await expectImage(registry, "me/base", "debian-13", headless.id);
    expect(await registry.tags("me/base")).toEqual(headless.names.map((name) => name.split(":").at(-1)));

    const again = { ...headless, names: [`${registry.host}/again:1`], publishedAs: [`${registry.host}/again:1`] };
    await engine.docker.getImage(gui.id).tag({ repo: `${registry.host}/again`, tag: "1" });
    const gone = { ...gui, id: `sha256:${randomUUID().replaceAll("-", "").repeat(2)}` };
    const refused = await publish(JSON.stringify({ images: [again, gone] }), { env });
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining(`no longer has ${gone.id}`) });
    expect(await registry.tags("again")).toBeUndefined();

    // Its name is another image's by now, and the file is as PowerShell's `>` writes it.
    const saved = Buffer.from(`\ufeff${JSON.stringify({ images: [again] })}\r\n`, "utf16le");
    expect((await publish(saved, { env })).status).toBe(0);
    await expectImage(registry, "again", "1", headless.id);
  },
  15 * MINUTES,
);

test("a release without a distribution and a repository stops before it builds", async () => {
  for (const args of [[], ["debian-13"], ["debian-13", "--repository", "base"], ["debian-13", "--push"]]) {
    expect(await release(args)).toMatchObject({ status: 2, stderr: expect.stringContaining("Usage:") });
  }
});

const names = ["127.0.0.1:1/base:1"];
const image = { id: `sha256:${"0".repeat(64)}`, architecture: "amd64", names, publishedAs: names };

test.each([
  ["cannot be read", "debian-13 amd64 built"],
  ["lists no images", { error: {} }],
  ["without its full id", { images: [{ ...image, id: "base:1" }] }],
  ["contradict", { images: [image, image] }],
  ["not a repository of yours", { images: [{ ...image, names: ["base:1"], publishedAs: ["base:1"] }] }],
])("publish refuses a file with the words '%s'", async (words, content) => {
  const text = typeof content === "string" ? content : JSON.stringify(content);
  expect(await publish(text)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
});
