import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomically } from "@baseimage-gui/files";
import { makeIconSet } from "./icon-set.ts";
import type { Picture } from "./picture.ts";

/** Other files in `folder` stay. Resolves with their version, which follows from the picture. */
export async function installIcons(source: Picture, folder: string): Promise<string> {
  const version = createHash("sha256").update(source.data).digest("hex").slice(0, 10);
  const files = await makeIconSet(source, version);
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileAtomically(join(folder, name), content);
  return version;
}
