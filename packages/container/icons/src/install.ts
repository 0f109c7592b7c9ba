import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomically } from "@baseimage-gui/files";
import { makeIconSet } from "./icon-set.ts";
import type { Picture } from "./picture.ts";

/** Leaves only the icons in `folder`. Resolves with their version, which follows from the picture. */
export async function installIcons(source: Picture, folder: string): Promise<string> {
  const version = createHash("sha256").update(source.data).digest("hex").slice(0, 10);
  const files = await makeIconSet(source, version);
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileAtomically(join(folder, name), content);
  for (const name of readdirSync(folder))
    if (!Object.hasOwn(files, name)) rmSync(join(folder, name), { recursive: true });
  return version;
}
