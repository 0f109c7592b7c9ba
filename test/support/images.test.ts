// `npm test` runs this first and alone, so that the global set-up builds the images early. It needs no host package.
import { expect, test } from "vitest";
import { engine, images } from "./images.ts";

test.each([
  ["gui", "gui"],
  ["headless", "headless"],
  ["applications", "gui"],
])("the shared image %s is of the flavour %s", async (name, flavour) => {
  const { Config } = await engine.docker.getImage(images[name]).inspect();
  expect(Config.Labels["baseimage-gui.flavour"]).toBe(flavour);
});
