import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { expect } from "vitest";
import { buildFlags, json, repository } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { newSession } from "../support/images.ts";

/** What `new` says about `sources`, and the image of the folder that it writes, untouched. */
export async function packageAs(name, base, ...sources) {
  const folder = join(folderWith(), name);
  const chosen = await json(["new", ...sources, "--base", base, "--folder", folder, ...buildFlags]);
  const image = repository(`app-${name}`);
  await buildFolder(newSession(), folder, { tag: image });
  return { ...chosen, image };
}

/** The image for one of Debian's packages. */
export async function packaged(name, base) {
  const { image, ...chosen } = await packageAs(name, base, name);
  expect(chosen).toMatchObject({ guessed: false, icon: expect.any(String) });
  return image;
}
