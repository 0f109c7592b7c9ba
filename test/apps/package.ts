import { join } from "node:path";
import { buildFolder } from "@baseimage-gui/builder";
import { expect } from "vitest";
import { buildFlags, json, repository } from "../builder/command.ts";
import { folderWith } from "../builder/folder.ts";
import { newSession } from "../support/images.ts";

/** The image of the folder that `new` writes for a package, untouched. */
export async function packaged(name, base) {
  const folder = join(folderWith(), name);
  const chosen = await json(["new", name, "--base", base, "--folder", folder, ...buildFlags]);
  expect(chosen).toMatchObject({ guessed: false, icon: expect.any(String) });
  const image = repository(`app-${name}`);
  await buildFolder(newSession(), folder, { tag: image });
  return image;
}
