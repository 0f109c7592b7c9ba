import { mkdir, rename } from "node:fs/promises";
import { basename } from "node:path";
import { errorCode } from "@baseimage-gui/errors";
import { checkChange, checkNewName, Place, reachFolderFor, reachParent } from "./place.ts";
import { Refusal } from "./refusal.ts";
import type { Rules } from "./rules.ts";

export async function makeFolder(rules: Rules, path: string, mayExist: boolean): Promise<void> {
  await using parent = await reachFolderFor(rules, path);
  const name = basename(path);
  checkNewName(rules, parent, name);
  try {
    await mkdir(parent.at(name));
  } catch (error) {
    if (!mayExist || errorCode(error) !== "EEXIST") throw error;
    await using existing = await Place.open(parent.at(name)).catch(() => undefined);
    if (existing && !rules.allows(existing.path)) throw new Refusal("nameDenied");
    if (!existing?.stats.isDirectory()) throw new Refusal("notFolder");
  }
}

export async function renameEntry(rules: Rules, path: string, newName: string): Promise<void> {
  await using folder = await reachParent(rules, path);
  checkNewName(rules, folder, newName);
  const name = basename(path);
  if (name === newName) return;
  // Where letter case does not count, "A" exists when "a" is to become it, but is not among the names.
  const isCaseChange = name.toLowerCase() === newName.toLowerCase();
  const isTaken = isCaseChange ? await folder.hasName(newName) : await folder.statsOf(newName);
  if (isTaken) throw new Refusal("exists");
  checkChange(rules, folder, newName);
  await rename(folder.at(name), folder.at(newName));
}
