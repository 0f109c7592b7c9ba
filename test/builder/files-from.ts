import { execFileSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { engine } from "../support/images.ts";
import { folderWith } from "./folder.ts";

/** A copy, on this machine, of a folder in an image. */
export async function filesFrom(image, path) {
  const container = await engine.docker.createContainer({ Image: image });
  const input = await buffer(await container.getArchive({ path }));
  await container.remove({ v: true });
  const folder = folderWith();
  execFileSync("tar", ["-x", "--strip-components=1", "-C", folder], { input });
  return folder;
}
