import { constants } from "node:fs";
import { mkdir, rename, rmdir, unlink } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { checkChange, Place, reachParent, reachPath } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

export async function makeFolder(rules: Rules, path: string, mayExist: boolean): Promise<void> {
  await using parent = await reachPath(dirname(path), (real) => rules.allows(real));
  const name = basename(path);
  if (!rules.allows(join(parent.path, name))) throw new Refusal("ENOENT");
  try {
    await mkdir(parent.at(name));
  } catch (error) {
    if (!mayExist || errorCode(error) !== "EEXIST") throw error;
    await using existing = await reachPath(path, (real) => rules.allows(real));
    if (!existing.stats.isDirectory()) throw new Refusal("ENOTDIR");
  }
}

export async function renameEntry(rules: Rules, path: string, newName: string): Promise<void> {
  await using folder = await reachParent(rules, path);
  checkChange(rules, folder, newName);
  const name = basename(path);
  if (name === newName) return;
  // Where letter case does not count, "A" exists when "a" is to become it, but is not among the names.
  const isCaseChange = name.toLowerCase() === newName.toLowerCase();
  const isTaken = isCaseChange ? await folder.hasName(newName) : await folder.statsOf(newName);
  if (isTaken) throw new Refusal("EEXIST");
  await rename(folder.at(name), folder.at(newName));
}

/** Goes down by descriptors and follows no link, so that nothing outside the folder can be lost. */
async function removeTree(rules: Rules, folder: Place, name: string): Promise<void> {
  checkChange(rules, folder, name);
  await using entry = await Place.open(folder.at(name), constants.O_NOFOLLOW);
  if (!entry.stats.isDirectory()) return await unlink(folder.at(name));
  // Some file systems skip entries while others are being removed.
  for (let hadAny = true; hadAny; ) {
    hadAny = false;
    for await (const inner of entry.names()) {
      if (!rules.allows(join(entry.path, inner))) throw new Refusal("EPERM", "It holds a protected file, which stays.");
      await removeTree(rules, entry, inner);
      hadAny = true;
    }
  }
  await rmdir(folder.at(name));
}

export async function deleteEntry(rules: Rules, path: string): Promise<void> {
  await using folder = await reachParent(rules, path);
  await removeTree(rules, folder, basename(path));
}
