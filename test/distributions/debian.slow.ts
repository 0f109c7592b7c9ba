import { beforeAll, describe, expect, test } from "vitest";
import { build, inspect, repository } from "../builder/command.ts";
import { expectHeadlessToWork, expectReadmeToWork } from "../builder/distribution.ts";

const [gui, headless] = [repository("older-gui"), repository("older")];

/** From the top: bundles, bill, lay-built-ins (run), rootfs/gui, desktop, prepare-image (run), rootfs/base, core. */
const copiedLayers = async (name) =>
  (await inspect(`${gui}:${name}`)).RootFS.Layers.slice(-8).toSpliced(5, 1).toSpliced(2, 1);

describe.each(["debian-12", "debian-11"])("%s", (name) => {
  beforeAll(async () => {
    expect(await build([name, "debian-13", "--gui", "--headless", "--repository", gui])).toHaveLength(4);
  });

  test("shares every layer that is copied in with debian-13", async () => {
    expect(await copiedLayers(name)).toEqual(await copiedLayers("debian-13"));
  });

  test("the headless flavour passes the test", () => expectHeadlessToWork(headless, name));

  test("the README's Dockerfile shows its window", () => expectReadmeToWork(gui, name));
});
